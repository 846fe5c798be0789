"""One input as a DataFrame that remembers its cells."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver_core.inputs.headings import field_named
from solver_core.inputs.matrices import is_list
from solver_core.problems import Place, refusal
from solver_core.schema import PARAMETERS, SCENARIOS, TABLES
from workbook.cells import Box, Cells, a1
from workbook.limits import MOST_CELLS
from workbook.reading.extents import Patch, headless_parameters, matrix_extent, table_extent

SCHEMAS = {table.name: table for table in TABLES}


@dataclass(frozen=True)
class Source:
    name: str
    sheet: str
    box: Box
    """Headings included."""
    rows: list[int]
    """The sheet row of each row of the frame."""
    columns: list[int]
    frame: pd.DataFrame
    notes: list[int]
    """Sheet rows under the table that were taken for notes."""

    def cell(self, place: Place) -> str:
        """The edge stands in for a heading, a label, or a row or column that is not there."""

        def line(numbers: list[int], position: int | None, edge: int) -> int:
            return (
                numbers[position] if position is not None and 0 <= position < len(numbers) else edge
            )

        row = line(self.rows, place.row, max(self.box.top, 1))
        return a1(row, line(self.columns, place.column, self.box.left))

    def our_columns(self) -> list[int]:
        """The sheet columns that Backhaul reads, without the user's own."""
        if self.name not in SCHEMAS:
            return list(self.box.columns)
        headings = zip(self.columns, self.frame.columns, strict=True)
        return [column for column, text in headings if field_named(text, SCHEMAS[self.name].fields)]


def read_source(
    name: str, sheet: str, patch: Patch, ids: Collection[str], skip: Collection[int]
) -> Source:
    """`skip` holds sheet rows to leave out, such as an Excel Table's totals."""
    table = SCHEMAS.get(name)
    box = table_extent(patch, table) if table else matrix_extent(patch, ids)
    headless = headless_parameters(patch, box.top) if table is PARAMETERS else None
    box = headless or box
    header = patch.row(box.top, box)
    if headless:
        header = {box.left: "Parameter", box.right: "Value"}
    rows = sorted(
        n for n in patch.cells if box.top < n <= box.bottom and n not in skip and patch.row(n, box)
    )
    notes = _notes(patch, box, rows) if table not in (PARAMETERS, SCENARIOS) else []
    rows = rows[: len(rows) - len(notes)]
    columns = sorted(header)
    as_matrix = not table and not is_list(list(header.values()))
    if as_matrix:
        columns = sorted({*header, *(c for n in rows for c in patch.row(n, box))} - {box.left})
    if len(rows) * len(columns) > MOST_CELLS:
        raise refusal(
            f"{name} spans {len(rows) * len(columns):,} cells, and the limit is {MOST_CELLS:,}.",
            f"Name a range {name} that holds the table alone.",
            Place(name),
        )
    frame = pd.DataFrame(
        _values(patch.cells, rows, columns),
        index=pd.Index([patch.cells[n].get(box.left) for n in rows], dtype=object)
        if as_matrix
        else None,
        columns=pd.Index([header.get(column) for column in columns], dtype=object),
        dtype=object,
    )
    return Source(name, sheet, box, rows, columns, frame, notes)


def _values(cells: Cells, rows: list[int], columns: list[int]) -> np.typing.NDArray[np.object_]:
    values = np.empty((len(rows), len(columns)), dtype=object)
    for position, number in enumerate(rows):
        values[position] = list(map(cells[number].get, columns))
    return values


def _notes(patch: Patch, box: Box, rows: list[int]) -> list[int]:
    """Lone texts at the end, set apart by a blank row from rows that are all fuller."""

    def is_lone_text(number: int) -> bool:
        return [type(value) for value in patch.row(number, box).values()] == [str]

    end = len(rows)
    while end and is_lone_text(rows[end - 1]):
        end -= 1
    if not end or any(map(is_lone_text, rows[:end])):
        return []
    return next((rows[n:] for n in range(end, len(rows)) if rows[n] > rows[n - 1] + 1), [])
