"""The add-in's VBA in pyOpenVBA's interpreter, for what LibreOffice cannot show: calls that come from a cell."""

import os

from pyopenvba.apps.excel import ExcelApplication

from lineplan_excel.xlam import sources

# Takes the place of the class LineplanSystem, and records what would leave Excel.
SYSTEM = """
Public Function IsMac() As Boolean
    IsMac = Mac
End Function

Public Sub Say(ByVal Message As String, ByVal Icon As Long)
End Sub

Public Function WindowHandle() As String
    WindowHandle = "1"
End Function

Public Sub RunOnWindows(ByVal CommandLine As String, ByVal Waits As Boolean)
    Record CommandLine
End Sub

Public Function CallServer(ByVal CommandLine As String, ByVal FunctionName As String, ByVal Arguments As Variant) As Variant
    Record FunctionName
    If Broken Then Err.Raise 1000, , "The server is down."
    If FunctionName = "inputs_have_moved" Then CallServer = Moved Else CallServer = Arguments(0)
End Function
"""

# The interpreter has no environment, no files and no calling cell. Its clock stands still.
MACHINE = """
Public Sent As String, Mac As Boolean, Broken As Boolean, Moved As Boolean, FromCell As Boolean, Seconds As Double

Public Function Commands() As String
    Commands = Sent
End Function

Public Function Caller() As Variant
    If FromCell Then Set Caller = Range("A1") Else Caller = CVErr(2023)
End Function

Public Function Timer() As Double
    Timer = Seconds
End Function

Public Function FileLen(ByVal Path As String) As Long
    Err.Raise 53
End Function

Public Sub Record(ByVal Words As String)
    Sent = Sent & Words & vbLf
End Sub
"""
REPLACED = {
    "Application.PathSeparator": '"\\"',
    "Application.Caller": "Caller()",
    "Application.Calculate\n": 'Record "Calculate"\n',
    " Kill ": " Debug.Print ",
}


def interpreted_addin(replacements=None, interpreter="python"):
    environ = sources.lookup("Environ", {name: os.environ.get(name, "") for name in ("TEMP", "ComSpec", "SystemRoot")})
    modules = sources.modules(interpreter, "en") | {"LineplanSystem.cls": SYSTEM, "Machine.bas": MACHINE + environ}
    del modules["ThisWorkbook.cls"]
    excel = ExcelApplication()
    excel.add_workbook()
    for file, source in sorted((modules | (replacements or {})).items(), key=lambda each: each[0].endswith(".bas")):
        name, ending = file.split(".")
        for words, stand_in in REPLACED.items():
            source = source.replace(words, stand_in)
        excel.add_module(source, name=name, kind="class" if ending == "cls" else "standard")
    return excel


def execute(excel, statements):
    excel.add_module(f"Sub Statements()\n{statements}\nEnd Sub", name="Test")
    excel.run("Statements")
