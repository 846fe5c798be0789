' Gives the worksheet functions their help in Insert Function.
Option Explicit
Option Private Module

Public Sub Auto_Open()
#If Mac Then
#Else
    ' Excel refuses to describe the functions of a hidden workbook, so the add-in shows itself.
    On Error Resume Next
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    BackhaulDescribeFunctions
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Application.ScreenUpdating = True
#End If
End Sub
