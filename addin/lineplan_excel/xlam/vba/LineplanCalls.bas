Attribute VB_Name = "LineplanCalls"
' Carries a worksheet function's call to Python.
Option Explicit
Option Private Module

' Whether a function has read the input sheets during this calculation.
Public ReadInputs As Boolean

Public Function CallPython(ByVal FunctionName As String, ByVal Arguments As Variant) As Variant
    If OnMac() Then
        CallPython = "#Lineplan: " & Wording("NoFunctions")
        Exit Function
    End If
    On Error GoTo Failed
    ' xlwings runs code that is embedded in the workbook given here, so it gets the add-in, never the planner's.
    CallPython = XLPy.CallUDF("lineplan_excel.live.functions", FunctionName, Arguments, ThisWorkbook, Application.Caller)
    Exit Function
Failed:
    CallPython = "#Lineplan: " & Wording("NoPython")
End Function

Public Function CallingBook() As String
    On Error Resume Next
    CallingBook = ActiveWorkbook.Name
    CallingBook = Application.Caller.Parent.Parent.Name
End Function

Public Function CallContext() As String
    CallContext = BUILD_STAMP & " " & BUILD_LANGUAGE
End Function
