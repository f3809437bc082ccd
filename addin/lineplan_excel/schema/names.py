"""The sheet on which planners say what their own sheet names and headers stand for."""

from lineplan.internal import Text
from lineplan_excel.schema.columns import Column, Kind, Sheet

IGNORE = Text("ignore")

NAMES = Sheet(
    "names",
    Text("Names"),
    Text("Optional: your own sheet names and headers, so that an export can be pasted as it is."),
    (
        Column(
            "yours",
            Text("Yours"),
            Kind.NAME,
            Text("A sheet name or a header of yours. Sheet!Header means the header on that sheet only."),
            required=True,
        ),
        Column(
            "lineplan",
            Text("Lineplan"),
            Kind.NAME,
            Text("The sheet or column that it stands for, or ignore to leave it unread with no warning."),
            required=True,
        ),
    ),
    since=2,
)
