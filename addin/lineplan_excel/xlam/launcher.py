from importlib.util import find_spec
from pathlib import Path


def xlwings_folder() -> Path:
    spec = find_spec("xlwings")  # importing it would be slow
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent
