"""The file back end. It edits only our own parts of a workbook, and copies the rest."""
