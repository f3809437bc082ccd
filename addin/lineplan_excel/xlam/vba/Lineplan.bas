Attribute VB_Name = "Lineplan"
' The ribbon's callbacks and the public macros. All of them hand over to Python through Launch.
Option Explicit

Private lastStatus As String
Private lastMessage As String
Private replyFile As String
Private startedAt As Date
Private launcherFailure As Boolean

' Solves a workbook, given as an object or by name; by default the active one. Gives the status.
Public Function LineplanSolve(Optional Book As Variant, Optional ByVal Quiet As Boolean = False) As String
    If IsMissing(Book) Then
        LineplanSolve = OnWorkbook("solve", Empty, Quiet)
    Else
        LineplanSolve = OnWorkbook("solve", Book, Quiet)
    End If
End Function

Public Function LineplanCheck(Optional Book As Variant, Optional ByVal Quiet As Boolean = False) As String
    If IsMissing(Book) Then
        LineplanCheck = OnWorkbook("check", Empty, Quiet)
    Else
        LineplanCheck = OnWorkbook("check", Book, Quiet)
    End If
End Function

' The status of the last call. On a Mac it is "running" until Python has finished.
Public Function LineplanStatus() As String
    CollectReply
    LineplanStatus = lastStatus
End Function

Public Function LineplanMessage() As String
    CollectReply
    LineplanMessage = lastMessage
End Function

' Office passes an IRibbonControl. As Object needs no reference to its library.
Public Sub RibbonSolve(Control As Object)
    OnWorkbook "solve", Empty, False
End Sub

Public Sub RibbonCheck(Control As Object)
    OnWorkbook "check", Empty, False
End Sub

Public Sub RibbonUpdate(Control As Object)
    OnWorkbook "refresh", Empty, False
End Sub

Public Sub RibbonCost(Control As Object)
    OnWorkbook "cost", Empty, False
End Sub

Public Sub RibbonNew(Control As Object)
    OnExcel "new", Control.Tag
End Sub

Public Sub RibbonSelfTest(Control As Object)
    OnExcel "selftest", ""
End Sub

Public Sub RibbonHelp(Control As Object)
    OnExcel "help", ""
End Sub

Public Function OnMac() As Boolean
    OnMac = InStr(Application.OperatingSystem, "Mac") > 0
End Function

' xlwings calls this in place of its own dialogs, which would show a traceback.
Public Sub ShowError(Optional ByVal First As Variant, Optional ByVal Second As Variant, Optional ByVal Third As Variant)
    launcherFailure = True
End Sub

Private Function OnWorkbook(ByVal Action As String, ByVal Book As Variant, ByVal Quiet As Boolean) As String
    Dim bookName As String
    bookName = NameOf(Book)
    If bookName = "" Then
        OnWorkbook = Refuse("NoWorkbook", Quiet)
    Else
        OnWorkbook = Launch(Action, bookName, Quiet)
    End If
End Function

Private Sub OnExcel(ByVal Action As String, ByVal Subject As String)
    ' xlwings finds Excel through a workbook's window.
    If NameOf(Empty) = "" Then Workbooks.Add
    Launch Action, Subject, False
End Sub

' The name of an open workbook, or "" if there is no such one.
Private Function NameOf(ByVal Book As Variant) As String
    Dim given As Object
    On Error GoTo NotOpen
    If IsObject(Book) Then
        Set given = Book
        NameOf = given.Name
    ElseIf IsEmpty(Book) Then
        NameOf = ActiveWorkbook.Name
    Else
        NameOf = Workbooks(CStr(Book)).Name
    End If
NotOpen:
End Function

Private Function Refuse(ByVal Reason As String, ByVal Quiet As Boolean) As String
    lastStatus = "error"
    lastMessage = Wording(Reason)
    If Not Quiet Then MsgBox lastMessage, vbExclamation, "Lineplan"
    Refuse = lastStatus
End Function

Private Function Launch(ByVal Action As String, ByVal Subject As String, ByVal Quiet As Boolean) As String
    Dim updating As Boolean, calculation As Long, statusText As Variant, folder As String

    ' A second press straight after the first is a double click.
    If LineplanStatus() = "running" And DateDiff("s", startedAt, Now) < 10 Then
        If Not Quiet Then MsgBox Wording("Busy"), vbInformation, "Lineplan"
        Launch = "error"
        Exit Function
    End If
    If OnMac() Then folder = Environ("HOME") Else folder = Environ("TEMP")
    replyFile = folder & Application.PathSeparator & "lineplan-" & Format(Now, "yyyymmddhhmmss") & "-" & CLng(Timer * 100) & ".txt"
    lastStatus = "running"
    lastMessage = ""
    startedAt = Now
    launcherFailure = False

    On Error Resume Next
    updating = Application.ScreenUpdating
    calculation = Application.Calculation
    statusText = Application.StatusBar
    Application.StatusBar = "Lineplan..."
    Err.Clear
    RunPython "from lineplan_excel.live.entry import run; run('" & BUILD_STAMP & "', '" & BUILD_LANGUAGE & "', '" & _
        Action & "', '" & ToDigits(Subject) & "', '" & ToDigits(replyFile) & "', " & IIf(Quiet, "1", "0") & ")"
    If Err.Number <> 0 Then launcherFailure = True

    If launcherFailure Or Not OnMac() Then
        ' Python restores these itself, unless it was killed.
        Application.ScreenUpdating = updating
        If Application.Calculation <> calculation Then Application.Calculation = calculation
        If VarType(statusText) = vbString And statusText <> "" Then Application.StatusBar = statusText Else Application.StatusBar = False
        If LineplanStatus() = "running" Then Refuse "NoPython", Quiet
    End If
    Launch = lastStatus
End Function

Private Sub CollectReply()
    Dim channel As Integer, reply As String
    If lastStatus <> "running" Then Exit Sub
    channel = FreeFile
    On Error GoTo NotYet
    Open replyFile For Input As #channel
    Line Input #channel, reply
    Close #channel
    lastStatus = Left$(reply, InStr(reply, " ") - 1)
    lastMessage = FromDigits(Mid$(reply, InStr(reply, " ") + 1))
    Kill replyFile
NotYet:
End Sub

' Hexadecimal digits mean nothing to a shell or to Python, whatever the text holds.
Private Function ToDigits(ByVal Text As String) As String
    Dim position As Long, digits As String
    For position = 1 To Len(Text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(Text, position, 1))), 4)
    Next position
    ToDigits = digits
End Function

Private Function FromDigits(ByVal Digits As String) As String
    Dim position As Long, text As String
    For position = 1 To Len(Digits) - 3 Step 4
        text = text & ChrW(256& * CLng("&H" & Mid$(Digits, position, 2)) + CLng("&H" & Mid$(Digits, position + 2, 2)))
    Next position
    FromDigits = text
End Function
