Attribute VB_Name = "DemandSweep"
' An example to adapt: solves for several demands of one product, and lists the costs on a new sheet.
' It needs Windows, where LineplanSolve waits for the plan. Select the demand's cell, then run SweepSelectedDemand.
Option Explicit

Public Sub SweepSelectedDemand()
    If Not HasLineplan() Then
        MsgBox Wording("NoAddin"), vbExclamation, "Lineplan"
    ElseIf InStr(Application.OperatingSystem, "Mac") > 0 Or VarType(ActiveCell.Value) <> vbDouble Then
        MsgBox Wording("NoSweep"), vbExclamation, "Lineplan"
    Else
        SweepDemand ActiveCell, Array(0.5, 0.75, 1, 1.25, 1.5)
    End If
End Sub

Public Sub SweepDemand(ByVal Demand As Object, ByVal Factors As Variant)
    Dim book As Object, results As Object, original As Variant, amount As Double
    Dim factor As Variant, status As String, row As Long

    Set book = Demand.Worksheet.Parent
    original = Demand.Formula
    amount = Demand.Value
    Set results = book.Worksheets.Add
    results.Range("A1").Value = "Demand"
    results.Range("B1").Value = "Status"
    results.Range("C1").Value = "Total cost"
    row = 1

    On Error GoTo Restore
    For Each factor In Factors
        Demand.Value = amount * factor
        status = Application.Run("'lineplan.xlam'!LineplanSolve", book.Name, True)
        row = row + 1
        results.Cells(row, 1).Value = amount * factor
        results.Cells(row, 2).Value = status
        If status = "optimal" Or status = "feasible" Then
            results.Range("C1").Value = book.Worksheets(Wording("Summary")).Range("A5").Value ' on the clock, the goal
            results.Cells(row, 3).Value = book.Worksheets(Wording("Summary")).Range("B5").Value
        End If
    Next factor

Restore:
    ' Put the demand back, and let the result sheets match it again.
    Demand.Formula = original
    Application.Run "'lineplan.xlam'!LineplanSolve", book.Name, True
End Sub
