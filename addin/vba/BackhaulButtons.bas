' Each button starts Python and returns at once. All the work is done there.
'
' xlwings' RunPython is not used: it blocks Excel, takes settings and code from the active
' workbook, and pastes the workbook's path into a shell command.
Option Explicit

Public Sub BackhaulButtonClicked(control As IRibbonControl)
    BackhaulRun control.Tag
End Sub

' Also for users' own macros: Application.Run "Backhaul.xlam!BackhaulRun", "solve"
Public Sub BackhaulRun(ByVal action As String)
    Dim book As String
    If action = "" Or action Like "*[!a-z]*" Then Err.Raise 5
    book = "0000"
    If InStr(" new example ewaste help cancel ", " " & action & " ") = 0 Then
        If ActiveWorkbook Is Nothing Then
            MsgBox "Open a model first. If it is in Protected View, click Enable Editing.", _
                vbInformation, "Backhaul"
            Exit Sub
        End If
        book = InHex(ActiveWorkbook.Name)
        Application.StatusBar = "Backhaul: starting"
    End If
    If Not Started(" -E -P -m addin.button " & action & " " & book) Then
        Application.StatusBar = False
        MsgBox "Python did not start. In a terminal, run: backhaul addin doctor" & vbNewLine & _
            "If security software stops Excel from starting programs, save the workbook " & _
            "and run: backhaul solve", vbExclamation, "Backhaul"
    End If
End Sub

' Called by Python, since AppleScript has no command for this.
Public Sub BackhaulSaveCopy(ByVal book As String, ByVal path As String)
    Workbooks(book).SaveCopyAs path
End Sub

Private Function Started(ByVal arguments As String) As Boolean
    On Error GoTo failed
#If Mac Then
    ' The fields of xlwings' script: search path, interpreter, code, workbook, application, log.
    If AppleScriptTask(BackhaulScript(), "VbaHandler", "false|'" & _
        Replace(BackhaulPython(), "'", "'\''") & "'" & arguments & " 0||||/dev/null") = "1" Then Exit Function
#Else
    CreateObject("WScript.Shell").Run """" & BackhaulPython() & """" & arguments & " " & _
        CStr(Application.Hwnd), 0, False
#End If
    Started = True
failed:
End Function

' A file's name may hold anything, and hexadecimal means nothing to a shell.
Private Function InHex(ByVal text As String) As String
    Dim i As Long
    For i = 1 To Len(text)
        InHex = InHex & Right$("000" & Hex$(AscW(Mid$(text, i, 1))), 4)
    Next i
End Function
