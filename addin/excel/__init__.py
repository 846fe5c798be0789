"""The live back end: a workbook that is open in Excel, reached through xlwings."""
