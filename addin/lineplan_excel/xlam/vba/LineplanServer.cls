' Carries the worksheet functions to Python, and tells it which calls belong to one recalculation.
Option Explicit

' Whether ThisWorkbook is told of edits and recalculations.
Public IsListening As Boolean

Private system As LineplanSystem
Private python As LineplanPython
Private logFile As String
Private recalculation As String
Private recalculations As Long
Private lastCall As Double
Private failed As String
Private hasRead As Boolean
Private isSettling As Boolean

Private Sub Class_Initialize()
    Set system = New LineplanSystem
    Set python = New LineplanPython
    logFile = python.NewStem() & "-functions.log"
End Sub

' The first two arguments of every function. Python keeps what it has read for as long as the first is the same.
Public Function Context() As String
    ' With no events, or after a pause, the end of a recalculation may have gone unnoticed.
    If Not IsListening Or Not Application.EnableEvents Or Abs(Timer - lastCall) > 0.5 Then Forget
    If recalculation = "" Then
        recalculations = recalculations + 1
        recalculation = CLng(Timer * 100) & "-" & recalculations
    End If
    Context = BUILD_STAMP & " " & BUILD_LANGUAGE & " " & recalculation
End Function

Public Function CallingBook() As String
    On Error Resume Next
    CallingBook = ActiveWorkbook.Name
    CallingBook = Application.Caller.Parent.Parent.Name
End Function

Public Sub Forget()
    recalculation = ""
    failed = ""
End Sub

Public Function Answer(ByVal FunctionName As String, ByVal Arguments As Variant, ByVal ReadsInputs As Boolean) As Variant
    If system.IsMac() Then failed = Wording("NoFunctions")
    If failed = "" Then
        On Error Resume Next
        Answer = system.CallServer(CommandLine(), FunctionName, Arguments)
        If Err.Number <> 0 Then Explain Err.Description
        On Error GoTo 0
    End If
    If failed <> "" Then
        Answer = Left$("#Lineplan: " & failed, 255)
    ElseIf ReadsInputs Then
        hasRead = True
    End If
    lastCall = Timer
End Function

' Excel may run a function before an input cell's own formula. If that has changed the inputs, run them again.
Public Sub AfterCalculation()
    Dim moved As Variant
    If hasRead And Not isSettling Then
        isSettling = True
        On Error Resume Next
        moved = system.CallServer(CommandLine(), "inputs_have_moved", Array())
        If moved <> False Then
            Forget
            If Application.Calculation = xlCalculationManual Then
                ActiveSheet.Calculate
            Else
                Application.Calculate
            End If
        End If
        hasRead = False
        isSettling = False
    End If
    Forget
End Sub

' The log of a server that has ended is of no more use. Those in use cannot be deleted.
Public Sub RemoveOldLogs()
    On Error Resume Next
    If Not system.IsMac() Then Kill python.InFolder("lineplan-*-functions.log")
End Sub

Private Function CommandLine() As String
    CommandLine = python.WindowsCommand("from lineplan_excel.live.native import xw; xw.serve('$(CLSID)')", "", logFile)
End Function

' Starting Python is slow, so one failure answers for the whole recalculation.
Private Sub Explain(ByVal Description As String)
    Dim reason As String
    reason = python.Failure(logFile)
    If reason = "" Then reason = Description
    failed = Wording("NoPython") & " " & reason
End Sub
