"""The true edges of an input, whatever stands above it or was typed beside it.

Each function returns a box whose first row holds the headings.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from solver_core.inputs.headings import field_named, missing_columns
from solver_core.inputs.matrices import is_list
from solver_core.inputs.text import id_key
from solver_core.inputs.totals import is_total
from solver_core.schema import PARAMETERS, SETTINGS, Table
from workbook.cells import Box, Cells

_ROWS_SEARCHED = 200
_GAP_SEARCHED = 12


@dataclass(frozen=True)
class Patch:
    """The part of a sheet that was named as an input."""

    cells: Cells
    box: Box
    neighbours: Sequence[Box]
    """Other inputs and tables on the sheet, which this one must not grow into."""

    def row(self, number: int, box: Box | None = None) -> dict[int, object]:
        box = box or self.box
        return {c: v for c, v in self.cells.get(number, {}).items() if box.left <= c <= box.right}

    def filled_rows(self) -> list[int]:
        return sorted(n for n in self.cells if self.box.top <= n <= self.box.bottom and self.row(n))

    def header_candidates(self) -> list[int]:
        """A name may leave out the headings, so the row above it comes last."""
        above = [self.box.top - 1] if self.row(self.box.top - 1) else []
        return [*islice(self.filled_rows(), _ROWS_SEARCHED), *above]

    def is_free(self, box: Box) -> bool:
        return not any(box.overlaps(other) for other in self.neighbours)

    def under(self, header: int) -> Box:
        """The filled part of the patch from a header row down."""
        rows = [header, *(n for n in self.filled_rows() if n > header)]
        columns = {column for n in rows for column in self.row(n)} or {self.box.left}
        return Box(header, min(columns), rows[-1], max(columns))

    def grown_down(self, box: Box, belongs: Callable[[dict[int, object]], bool] = bool) -> Box:
        """With the rows typed just under the patch."""
        start = bottom = self.box.bottom
        while belongs(self.row(bottom + 1, box)) and self.is_free(
            replace(box, top=bottom + 1, bottom=bottom + 1)
        ):
            bottom += 1
        return replace(box, bottom=bottom) if bottom > start else box

    def grown_right(self, box: Box, belongs: Callable[[object], bool]) -> Box:
        """With the columns typed just beside it, up to the last one whose heading belongs."""
        header, column = self.cells.get(box.top, {}), box.right + 1
        while column in header and self.is_free(replace(box, left=column, right=column)):
            if belongs(header[column]):
                box = replace(box, right=column)
            column += 1
        return box


def table_extent(patch: Patch, table: Table) -> Box:
    def keys(number: int, box: Box | None = None) -> set[str]:
        texts = (value for value in patch.row(number, box).values() if isinstance(value, str))
        return {field.key for text in texts if (field := field_named(text, table.fields))}

    def fit(number: int) -> tuple[bool, int]:
        found = keys(number)
        return not missing_columns(table, found), len(found)

    header = max(patch.header_candidates(), key=fit, default=patch.box.top)
    box = patch.under(header)
    present = keys(header, box)

    def is_new_column(heading: object) -> bool:
        field = field_named(heading, table.fields)
        return field is not None and field.key not in present

    box = patch.grown_right(box, is_new_column)
    fields = {
        c: f for c, text in patch.row(header, box).items() if (f := field_named(text, table.fields))
    }
    is_narrow = len(patch.row(box.bottom, box)) < 2

    def is_new_row(row: dict[int, object]) -> bool:
        """Not a note, nor the label of some sum that the planner keeps underneath."""
        ours = {fields[column].key: value for column, value in row.items() if column in fields}
        if ours.keys().isdisjoint(table.required[0]):
            return any(not isinstance(value, str) for value in ours.values())
        return is_narrow or len(row) > 1

    return patch.grown_down(box, is_new_row)


def headless_parameters(patch: Patch, header: int) -> Box | None:
    """Two columns of names and values with no headings, as a box one row too tall."""
    if any(field_named(text, [PARAMETERS["value"]]) for text in patch.row(header).values()):
        return None
    for number in islice(patch.filled_rows(), _ROWS_SEARCHED):
        column, text = min(patch.row(number).items())
        if field_named(text, SETTINGS):
            box = replace(patch.under(number), top=number - 1, left=column, right=column + 1)
            return patch.grown_down(box)
    return None


def matrix_extent(patch: Patch, ids: Collection[str]) -> Box:
    """A list, or a matrix with its labels in the first column."""
    candidates = patch.header_candidates()
    for number in candidates:
        headings = [text for text in patch.row(number).values() if isinstance(text, str)]
        if is_list(headings):
            return patch.grown_down(patch.under(number))

    def is_id(value: object) -> bool:
        return value is not None and id_key(value) in ids

    rows = patch.filled_rows()
    # Labels stand at the left of their rows; values that look like numeric IDs come after them.
    labelled = (
        next((c for c, value in sorted(patch.row(n).items()) if is_id(value)), None)
        for n in rows[:_ROWS_SEARCHED]
    )
    side = min((column for column in labelled if column is not None), default=patch.box.left)

    def is_header(number: int) -> bool:
        top = [value for column, value in patch.row(number).items() if column > side]
        return 2 * sum(map(is_id, top)) >= max(len(top), 1)

    # The headings are above the first labelled row, even if none of them is a known ID.
    above = list(takewhile(lambda n: not is_id(patch.row(n).get(side)), rows[:_ROWS_SEARCHED]))
    if len(above) == len(rows[:_ROWS_SEARCHED]):
        fallback = next((n for n in rows if max(patch.row(n)) > side), patch.box.top)
    else:
        fallback = above[-1] if above else rows[0]
    header = next(filter(is_header, above), fallback)
    box = patch.grown_right(replace(patch.under(header), left=side), is_id)
    return patch.grown_down(box, lambda row: is_id(row.get(side)))


def stray_row(patch: Patch, box: Box) -> int | None:
    """A row a little way under the input, with a label and more in its columns, and not read."""
    last = patch.row(box.bottom, box)
    labels = [column for column, value in last.items() if isinstance(value, str)]
    label = min(labels, default=box.left)
    for number in range(max(box.bottom, patch.box.bottom) + 1, patch.box.bottom + _GAP_SEARCHED):
        if not patch.is_free(replace(box, top=number, bottom=number)):
            break
        row = patch.row(number, box)
        has_figure = any(not isinstance(v, str) for column, v in row.items() if column != label)
        is_filled_alike = len(row) > 1 and list(row) == labels == list(last)
        if label in row and (has_figure or is_filled_alike) and not is_total(row[label]):
            return number
        if len(row) > 1 and not has_figure:
            break  # the headings of some other table
    return None
