"""Test workbooks, written and read back with plain openpyxl."""

import json
import zipfile

import openpyxl
import pandas as pd
from openpyxl.workbook.defined_name import DefinedName

from addin.cli import main


def grid(table):
    """A model's table as rows of cells, headings first."""
    if isinstance(table, pd.DataFrame):
        return [
            [None, *table.columns],
            *(
                [label, *row]
                for label, row in zip(table.index, table.to_numpy().tolist(), strict=True)
            ),
        ]
    if isinstance(table, dict):
        return [["Parameter", "Value"], *map(list, table.items())]
    headings = list(dict.fromkeys(heading for row in table for heading in row))
    return [headings, *([row.get(heading) for heading in headings] for row in table)]


def put(sheet, rows, top=1, left=1):
    for row, values in enumerate(rows, top):
        for column, value in enumerate(values, left):
            if value is not None and value == value:
                cell = sheet.cell(row, column, value)
                if isinstance(value, str) and not value.startswith("#"):
                    cell.data_type = "s"


def workbook_of(model):
    """One sheet for each input, with no names or tables."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in model.items():
        put(book.create_sheet(name), grid(table))
    return book


def define(owner, name, formula):
    owner.defined_names[name] = DefinedName(name, attr_text=formula)


def save(book, path):
    (workbook_of(book) if isinstance(book, dict) else book).save(path)
    return path


def stored_values(path):
    return openpyxl.load_workbook(path, data_only=True)


def named_value(book, name):
    (sheet, cell), *_ = book.defined_names[name].destinations
    return book[sheet][cell].value


def texts(sheet):
    return [value for row in sheet.values for value in row if isinstance(value, str)]


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def rewrite_parts(path, change):
    """Apply `change` to the dict of a package's parts."""
    contents = parts(path)
    change(contents)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, data in contents.items():
            package.writestr(name, data)


def run_json(capsys, *arguments):
    """The exit code and the JSON of a command."""
    capsys.readouterr()
    code = main([*map(str, arguments), "--json"])
    return code, json.loads(capsys.readouterr().out)
