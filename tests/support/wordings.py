"""Every sentence that the source hands to `Text`."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]


def wordings():
    found = {}
    for path in sorted(path for top in ("solver", "addin") for path in (ROOT / top).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Text":
                assert isinstance(node.args[0], ast.Constant), f"{path}:{node.lineno} cannot be translated"
                found.setdefault(node.args[0].value, (path, node.lineno))
    return sorted(found, key=found.get)
