import sys
from pathlib import Path

from lineplan_excel.examples import all_files

for name, contents in all_files().items():
    path = Path(sys.argv[1], name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents())
