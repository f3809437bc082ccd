Option Explicit

Private WithEvents Host As Application
Private described As Boolean
Private settling As Boolean

Private Sub Workbook_Open()
    On Error Resume Next
    Set Host = Application
    described = DescribeFunctions()
End Sub

' Excel refuses function help while no workbook is showing, as at start-up.
Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    If Not described Then described = DescribeFunctions()
End Sub

' Excel may run a function before an input cell's own formula. Once all is calculated, run them again.
Private Sub Host_AfterCalculate()
    If settling Or Not ReadInputs Then Exit Sub
    settling = True
    On Error Resume Next
    If Application.Calculation = xlCalculationManual Then
        ActiveSheet.Calculate
    Else
        Application.Calculate
    End If
    ReadInputs = False
    settling = False
End Sub
