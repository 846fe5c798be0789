' Hands a worksheet function to xlwings' COM server, which stays up between calls.
Option Explicit
Option Private Module

#If Mac Then
#Else
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
#End If

Public Function BackhaulCall(ByVal name As String, arguments As Variant) As Variant
#If Mac Then
    BackhaulCall = "#Backhaul: worksheet functions need Excel for Windows. Click Solve, and use TotalCost."
#Else
    On Error GoTo failed
    ' The Function Arguments dialog would solve at every keystroke. While it is up, this is off.
    If Not Application.CommandBars("Standard").Controls(1).Enabled Then Exit Function
    ' ThisWorkbook, because xlwings would run code from sheets of the workbook named here.
    ' The brackets pass copies, which Python's COM layer will not try to write back to.
    BackhaulCall = Server().CallUDF("addin.functions.worksheet", (name), (arguments), _
        ThisWorkbook, Application.Caller)
    Exit Function
failed:
    BackhaulCall = "#Backhaul: " & Err.Description & " Run: backhaul addin doctor"
#End If
End Function

' -E and -P keep Python from importing anything from the current folder, often the workbook's.
Public Function BackhaulServerCommand() As String
    BackhaulServerCommand = Environ("ComSpec") & " /K """"" & BackhaulPython() & _
        """ -E -P -c ""import xlwings; xlwings.serve('$(CLSID)')"""""
End Function

#If Mac Then
#Else
Private Function Server() As Variant
    Dim library As String, result As Variant
#If Win64 Then
    library = BackhaulDllFolder() & "\xlwings64-" & BackhaulXlwingsVersion() & ".dll"
#Else
    library = BackhaulDllFolder() & "\xlwings32-" & BackhaulXlwingsVersion() & ".dll"
#End If
    If LoadLibraryW(StrPtr(library)) = 0 Then Err.Raise 1000, , "Could not load " & library & "."
    If XLPyDLLActivateAuto(result, BackhaulServerCommand(), 1) <> 0 Then Err.Raise 1000, , CStr(result)
    Set Server = result
End Function
#End If
