Attribute VB_Name = "SolveButton"
Option Explicit

Public Sub SolveWithLineplan()
    If HasLineplan() Then
        Application.Run "'lineplan.xlam'!LineplanStart", ThisWorkbook.Name, False
    Else
        MsgBox Wording("NoAddin"), vbExclamation, "Lineplan"
    End If
End Sub

Public Function HasLineplan() As Boolean
    On Error Resume Next
    HasLineplan = Len(Workbooks("lineplan.xlam").Name) > 0
End Function
