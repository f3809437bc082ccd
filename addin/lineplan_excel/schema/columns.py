"""The terms in which the schema describes a sheet and its columns."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum, auto

from lineplan.internal import Text


class Kind(Enum):
    NAME = auto()
    CHOICE = auto()
    NUMBER = auto()
    FRACTION = auto()
    TIME = auto()
    DATE = auto()


@dataclass(frozen=True, eq=False)
class Column:
    """A column or a setting. `key` is the field of the library's data that it fills."""

    key: str
    title: Text
    kind: Kind
    help: Text
    _: KW_ONLY
    note: Text | str | None = None
    """The symbol and the unit, shown in brackets after the title."""
    required: bool = False
    words: Mapping[str, Text] = field(default_factory=dict)
    """The choices or, in a column of numbers, the words that may stand in place of one."""
    lists: str | None = None
    """The sheet whose names this column refers to."""
    unit: str = "capacity_unit"
    """For a time, the setting that gives its unit."""
    aliases: tuple[Text, ...] = ()
    further: bool = False
    """Whether the one-period template leaves it out."""
    takes_dates: bool = False
    """Whether a name may be a date."""


@dataclass(frozen=True, eq=False)
class Sheet:
    key: str
    title: Text
    help: Text
    columns: tuple[Column, ...]
    _: KW_ONLY
    required: bool = False
    across: str | None = None
    """The sheet whose names head further columns."""
    cell: Column | None = None
    """What those further columns hold."""
    across_is_optional: bool = False
    """Whether the table makes sense with none of those columns."""
    expects_every_name: bool = False
    """Whether figures under an unknown header are an error while some name has no column."""
    expects_only_names: bool = False
    """Whether they are always an error."""

    @property
    def anchor(self) -> Column:
        """The column by whose header the table is found."""
        return next(column for column in self.columns if column.required)

    def __getitem__(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)
