"""Rows that sum a table up, and must not be counted a second time."""

import math
import re
from collections.abc import Mapping, Sequence
from numbers import Real

from solver_core.inputs.numerals import readings
from solver_core.inputs.text import id_key
from solver_core.inputs.values import is_blank
from solver_core.problems import Findings, Place
from solver_core.schema import Table

_TOTAL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?(?:totals?|sum|summe|gesamt|totale|totaal|ukupno|suma|razem|итого"
    r"|укупно|合计|合計)\s?:?"
)
_MENTIONS_TOTAL = re.compile(r"\b(?:sub)?totals?\b")
_ONLY_REAL_ROWS_HAVE = ("latitude", "longitude", "type", "to", "value")


def is_total(label: object) -> bool:
    return isinstance(label, str) and bool(_TOTAL.fullmatch(id_key(label)))


def summary_rows(
    table: Table,
    cells: Mapping[str, Sequence[object]],
    filled: Sequence[int],
    positions: Mapping[str, int],
    findings: Findings,
) -> set[int]:
    """The Total rows. A label alone is not proof, since a customer may be called Total."""
    labels = [key for key in cells if not table[key].is_numeric]
    figures = [cells[key] for key in cells if table[key].is_numeric]
    totals: set[int] = set()
    since_total = 0
    for index, row in enumerate(filled):
        texts = {key: cells[key][row] for key in labels if not is_blank(cells[key][row])}
        labelled = [key for key, text in texts.items() if is_total(text)]
        mentioned = any(_MENTIONS_TOTAL.search(id_key(text)) for text in texts.values())
        if not (labelled or mentioned or (not texts and row == filled[-1])):
            continue
        others = [other for other in filled if other != row and other not in totals]
        groups = (others, filled[since_total:index])
        sums = any(_is_sum(column, row, group) for column in figures for group in groups)
        real = any(
            key in cells and key not in labelled and not is_blank(cells[key][row])
            for key in _ONLY_REAL_ROWS_HAVE
        )
        if (sums and (len(others) > 1 or not real)) and (labelled or not real):
            totals.add(row)
        elif labelled and not real and len(texts) == len(labelled):
            totals.add(row)
            if any(not is_blank(column[row]) for column in figures):
                findings.warn(
                    Place(table.name, row, positions[labelled[0]], table[labelled[0]].name),
                    "This row is left out as a Total row, though it is not the sum of the others.",
                    "If it is a real row, give it another name.",
                )
        if row in totals:
            since_total = index + 1
    return totals


def _is_sum(column: Sequence[object], row: int, others: Sequence[int]) -> bool:
    for mark in ".,":
        total = _figure(column[row], mark)
        if total and math.isclose(total, sum(_figure(column[n], mark) for n in others)):
            return True
    return False


def _figure(value: object, mark: str) -> float:
    if isinstance(value, str):
        return readings(value).get(mark, 0.0)
    return float(value) if isinstance(value, Real) and not is_blank(value) else 0.0
