' One process of the Python that built this add-in: its command line, whether it still runs, and why it failed.
Option Explicit

' -P and -E keep the current folder and PYTHONPATH out of the search for modules.
Private Const FLAGS As String = " -E -P -c "
Private Const SECONDS_TO_START As Long = 60

Private system As LineplanSystem
Private logFile As String
Private macProcess As String
Private startedAt As Date

Private Sub Class_Initialize()
    Set system = New LineplanSystem
End Sub

' The start of the names of one run's files. On a Mac, HOME is the folder that Excel's sandbox allows.
Public Function NewStem() As String
    Randomize
    NewStem = InFolder("lineplan-" & Format(Now, "yyyymmddhhmmss") & "-" & CLng(Rnd * 10000000))
End Function

Public Function InFolder(ByVal FileName As String) As String
    InFolder = Environ(IIf(system.IsMac(), "HOME", "TEMP")) & Application.PathSeparator & FileName
End Function

' Code holds no double quote, and nothing that a user has typed.
Public Sub Start(ByVal Code As String, ByVal LogPath As String, ByVal Waits As Boolean)
    Dim caller As String
    logFile = LogPath
    startedAt = Now
    caller = " --wb=lineplan.xlam --from_xl=1"
    If system.IsMac() Then
        macProcess = system.RunOnMac(Setting("PythonForMac") & FLAGS & Quoted(Code) & caller & _
            " > /dev/null 2> '" & Replace(LogPath, "'", "'\''") & "' & echo $!")
    Else
        system.RunOnWindows WindowsCommand(Code, caller & " --hwnd=" & system.WindowHandle(), LogPath), Waits
    End If
End Sub

' The current folder may be a workbook's, so Python starts in that of Windows.
Public Function WindowsCommand(ByVal Code As String, ByVal Arguments As String, ByVal LogPath As String) As String
    WindowsCommand = Quoted(Environ("ComSpec")) & " /D /V:OFF /S /C " & Quoted("cd /d " & Quoted(Environ("SystemRoot")) & _
        " & " & Quoted(Setting("Python")) & FLAGS & Quoted(Code) & Arguments & " 2> " & Quoted(LogPath))
End Function

' The system is asked, so a long solve is never given up and a killed one is noticed at once.
Public Function IsRunning() As Boolean
    If system.IsMac() Then
        IsRunning = InStr(system.RunOnMac("ps -ww -o command= -p " & Val(macProcess) & "; true"), "lineplan_excel") > 0
    ElseIf Exists(logFile) Then
        IsRunning = system.IsInUse(logFile)
    Else
        IsRunning = DateDiff("s", startedAt, Now) < SECONDS_TO_START
    End If
End Function

' The reason that the log gives, and where a copy of it is kept.
Public Function Failure(ByVal LogPath As String) As String
    Dim kept As String
    Failure = LastLine(LogPath)
    If Failure = "" Then Exit Function
    kept = InFolder("lineplan-error.txt")
    On Error GoTo NotKept
    FileCopy LogPath, kept
    Failure = Failure & " " & Wording("Log") & " " & kept
NotKept:
End Function

' The last line that is not blank, or "" if the file cannot be read.
Public Function LastLine(ByVal Path As String) As String
    Dim channel As Integer, chunk As String, piece As Variant, found As String
    If Not Exists(Path) Then Exit Function
    channel = FreeFile
    On Error GoTo Unreadable
    Open Path For Input As #channel
    Do While Not EOF(channel)
        Line Input #channel, chunk
        For Each piece In Split(chunk, vbLf)
            If Trim$(piece) <> "" Then found = piece
        Next piece
    Loop
Unreadable:
    Close #channel
    LastLine = found
End Function

' Dir would upset a macro that is listing a folder.
Public Function Exists(ByVal Path As String) As Boolean
    On Error Resume Next
    Exists = FileLen(Path) >= 0
End Function

Private Function Quoted(ByVal Text As String) As String
    Quoted = """" & Text & """"
End Function
