"""Names for variables and constraints, such as `batches(White,W1)`."""

import re
import unicodedata

LONGEST_LABEL = 14
"""A name holds up to five labels, and the LP format takes 100 characters."""


class Names:
    """Gives each of the planner's names a label of its own that LP and MPS files accept."""

    def __init__(self) -> None:
        self._labels: dict[str | None, str] = {}
        self._taken: set[str] = set()

    def __call__(self, kind: str, *key: str | None) -> str:
        return f"{kind}({','.join(map(self._label, key))})" if key else kind

    def _label(self, name: str | None) -> str:
        if name not in self._labels:
            plain = unicodedata.normalize("NFKD", name or "none").encode("ascii", "ignore").decode()
            label = stem = re.sub(r"\W", "_", plain)[:LONGEST_LABEL] or "_"
            count = 1
            while label.lower() in self._taken:
                count += 1
                label = f"{stem}.{count}"
            self._labels[name] = label
            self._taken.add(label.lower())
        return self._labels[name]
