"""A stand-in for Excel: an xlwings engine, for tests only, over a running LibreOffice."""
