' Every call that leaves Excel. They are kept this short because only a real Excel can run them.
Option Explicit

#If Mac Then
#Else
    Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal Path As LongPtr) As LongPtr
    #If Win64 Then
        Private Const LIBRARY As String = "xlwings64-XLWINGS_VERSION.dll"
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-XLWINGS_VERSION.dll" _
            (ByRef Result As Variant, ByVal CommandLine As String, ByVal Mode As Long) As Long
    #Else
        Private Const LIBRARY As String = "xlwings32-XLWINGS_VERSION.dll"
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-XLWINGS_VERSION.dll" _
            (ByRef Result As Variant, ByVal CommandLine As String, ByVal Mode As Long) As Long
    #End If
#End If

Public Function IsMac() As Boolean
    #If Mac Then
        IsMac = True
    #Else
        IsMac = False
    #End If
End Function

Public Sub Say(ByVal Message As String, ByVal Icon As Long)
    MsgBox Message, Icon, "Lineplan"
End Sub

' Gives what the command prints.
Public Function RunOnMac(ByVal CommandLine As String) As String
    #If Mac Then
        RunOnMac = AppleScriptTask("lineplan.applescript", "RunCommand", CommandLine)
    #Else
        RunOnMac = ""
    #End If
End Function

Public Sub RunOnWindows(ByVal CommandLine As String, ByVal Waits As Boolean)
    CreateObject("WScript.Shell").Run CommandLine, 0, Waits
End Sub

Public Function WindowHandle() As String
    Dim host As Object
    Set host = Application
    WindowHandle = CStr(host.Hwnd)
End Function

' Windows refuses to lock a file for as long as another process has it open.
Public Function IsInUse(ByVal Path As String) As Boolean
    Dim channel As Integer
    channel = FreeFile
    On Error Resume Next
    Open Path For Input Lock Read Write As #channel
    IsInUse = Err.Number = 70
    Close #channel
End Function

' xlwings' DLL starts the command unless it is running, and ends it with Excel. The DLL lies beside Python or, in a
' virtual environment, one folder up.
Public Function CallServer(ByVal CommandLine As String, ByVal FunctionName As String, ByVal Arguments As Variant) As Variant
    #If Mac Then
        CallServer = Empty
    #Else
        Dim folder As String, server As Variant
        folder = Left$(Setting("Python"), InStrRev(Setting("Python"), "\"))
        If LoadLibraryW(StrPtr(folder & LIBRARY)) = 0 Then
            If LoadLibraryW(StrPtr(folder & "..\" & LIBRARY)) = 0 Then Err.Raise 53, , LIBRARY & ": " & Wording("NoLibrary")
        End If
        If XLPyDLLActivateAuto(server, CommandLine, 1) <> 0 Then Err.Raise 1000, , CStr(server)
        ' xlwings runs code that is embedded in the workbook given here, so it gets the add-in, never the planner's.
        CallServer = server.CallUDF("lineplan_excel.live.functions", FunctionName, Arguments, ThisWorkbook)
    #End If
End Function
