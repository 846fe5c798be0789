"""Cells and files: finding the inputs, laying out results, and the .xlsx back end."""
