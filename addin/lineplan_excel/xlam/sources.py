"""The add-in's VBA modules and its ribbon, as text."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from lxml import etree

from lineplan import __version__
from lineplan.text import Language, Text
from lineplan_excel.languages import LANGUAGES
from lineplan_excel.xlam.interface import BUTTONS, FUNCTIONS, MESSAGES, NEW, Function
from lineplan_excel.xlam.launcher import for_mac_shell, launcher

RIBBON = "http://schemas.microsoft.com/office/2006/01/customui"
STALE = Text(
    "The add-in is stale: Lineplan or xlwings has changed since. Close Excel and run “lineplan addin install”."
)


def written(name: str) -> str:
    return files(__package__).joinpath("vba", name).read_text("ascii")


@cache
def stamp() -> str:
    """Changes whenever an add-in that was built before would differ from one built now."""
    parts = [
        version("xlwings"),
        *map(written, ("Lineplan.bas", "LineplanCalls.bas", "ThisWorkbook.cls")),
        repr(FUNCTIONS),
    ]
    return f"{__version__}-{hashlib.sha256('|'.join(parts).encode()).hexdigest()[:8]}"


def literal(text: str) -> str:
    """A VBA expression for any text. Modules are stored in a code page, so it is plain ASCII."""
    pieces = []
    for run in re.findall(r"[ -~]{1,200}|.", text, re.DOTALL):
        if " " <= run[0] <= "~":
            pieces.append('"' + run.replace('"', '""') + '"')
        else:
            data = run.encode("utf-16-le")
            pieces += [f"ChrW({int.from_bytes(data[i : i + 2], 'little')})" for i in range(0, len(data), 2)]
    lines = [" & ".join(pieces[start : start + 12]) for start in range(0, len(pieces), 12)]
    return " & _\n            ".join(lines) or '""'


def lookup(signature: str, values: Mapping[str, str], otherwise: str = '""') -> str:
    """A VBA function that gives a text for each key."""
    name = signature.partition("(")[0]
    cases = "".join(f'        Case "{key}"\n            {name} = {literal(text)}\n' for key, text in values.items())
    return (
        f"Public Function {signature} As Variant\n    Select Case Key\n{cases}"
        f"        Case Else\n            {name} = {otherwise}\n    End Select\nEnd Function\n"
    )


def wording(language: Language, texts: Mapping[str, Text]) -> str:
    return lookup("Wording(ByVal Key As String)", {key: text.render(language) for key, text in texts.items()})


def _settings(interpreter: str, code: str) -> str:
    settings = {
        "INTERPRETER_WIN": interpreter,
        "INTERPRETER_MAC": for_mac_shell(interpreter),
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
    }
    return "\n".join(
        [
            "' Written when the add-in was built. xlwings gets its settings here, and nowhere else.",
            "Option Explicit",
            "Option Private Module\n",
            f'Public Const BUILD_STAMP As String = "{stamp()}"',
            f'Public Const BUILD_LANGUAGE As String = "{code}"\n',
            lookup('GetConfig(ByVal Key As String, Optional ByVal Fallback As String = "")', settings, "Fallback"),
            wording(LANGUAGES[code], MESSAGES),
        ]
    )


def _wrapper(function: Function) -> Iterator[str]:
    """As xlwings' own wrappers do, leave it to its converters to read the ranges."""
    names = [argument.name for argument in function.arguments]
    parameters = ", ".join(f"{'Optional ' * each.optional}{each.name} As Variant" for each in function.arguments)
    yield f"Public Function {function.name}({parameters}) As Variant"
    if function.reads_workbook:
        yield "    Application.Volatile\n    ReadInputs = True"
    arguments = ", ".join(["CallContext()", "CallingBook()", *names])
    yield f'    {function.name} = CallPython("{function.name.lower()}", Array({arguments}))'
    yield "End Function\n"


def _functions(language: Language) -> str:
    lines = ["' Written when the add-in was built.", "Option Explicit\n"]
    for function in FUNCTIONS:
        lines += _wrapper(function)
    lines += ["Public Function DescribeFunctions() As Boolean", "    On Error GoTo Refused"]
    for function in FUNCTIONS:
        arguments = ", ".join(literal(argument.help.render(language)) for argument in function.arguments)
        lines.append(
            f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}", Category:="Lineplan", _\n'
            f"        Description:={literal(function.help.render(language))}, _\n"
            f"        ArgumentDescriptions:=Array({arguments})"
        )
    return "\n".join([*lines, "    DescribeFunctions = True", "Refused:", "End Function\n"])


def modules(interpreter: str, code: str) -> dict[str, str]:
    """The add-in's standard modules, by name."""
    return {
        "Lineplan": written("Lineplan.bas"),
        "LineplanCalls": written("LineplanCalls.bas"),
        "LineplanFunctions": _functions(LANGUAGES[code]),
        "LineplanSettings": _settings(interpreter, code),
        "xlwings": launcher(),
    }


def ribbon(language: Language, examples: Mapping[str, Text]) -> etree._Element:
    def add(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
        return etree.SubElement(parent, f"{{{RIBBON}}}{tag}", attributes)

    root = etree.fromstring(f'<customUI xmlns="{RIBBON}"/>')
    tab = add(add(add(root, "ribbon"), "tabs"), "tab", id="LineplanTab", label="Lineplan")
    group = add(tab, "group", id="LineplanGroup", label="Lineplan")
    for button in BUTTONS:
        label = button.label.render(language)
        look = {"id": button.macro, "label": label, "screentip": label, "supertip": button.tip.render(language)}
        look |= {"imageMso": button.image, "size": "large"}
        if button is not NEW:
            add(group, "button", **look, onAction=button.macro)
            continue
        menu = add(group, "menu", **look)
        for number, (name, title) in enumerate(examples.items()):
            item = add(menu, "button", id=f"New{number}", label=title.render(language), onAction=button.macro)
            item.set("tag", name)
    return root
