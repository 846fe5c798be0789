"""CostMatrix, ReturnCostMatrix and Distances, each given as a matrix or as a list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solver_core.inputs.directory import Directory
from solver_core.inputs.headings import field_named
from solver_core.inputs.numerals import decimal_mark, readings
from solver_core.inputs.rows import read_cell, read_rows
from solver_core.inputs.text import id_key
from solver_core.inputs.totals import is_total
from solver_core.inputs.values import is_blank
from solver_core.problems import HEADER, Findings, Place
from solver_core.schema import COST_MATRICES, DISTANCES, FORWARD, FROM, TO, Field, Kind, Table
from solver_core.wording import counted, quoted

Grid = NDArray[np.float64]
"""A value for each facility (down) and each node (across); NaN where there is none."""

_LABEL = Field("The label", Kind.TEXT, "")
_COST = Field("Cost", Kind.NUMBER, "", aliases=("Value", "Unit cost", "Cost per unit"))
_DISTANCE = Field("Distance", Kind.NUMBER, "", aliases=("Value", "km", "mi", "Miles"))


@dataclass(frozen=True)
class _Entries:
    """The filled cells, whose ends are positions in `keys`."""

    keys: list[str]
    origins: NDArray[np.intp]
    destinations: NDArray[np.intp]
    values: NDArray[np.float64]


def is_list(headings: Sequence[object]) -> bool:
    return all(any(field_named(text, [end]) for text in headings) for end in (FROM, TO))


def read_prices(
    flow: str, frame: pd.DataFrame | None, directory: Directory, findings: Findings
) -> Grid:
    """The cost per unit between each facility and each node on its customer side."""
    grid = _empty_grid(directory)
    if frame is None:
        return grid
    name = COST_MATRICES[flow]
    entries = _read(name, _COST, frame, directory, findings)
    inner, outer = entries.origins, entries.destinations
    if flow != FORWARD:
        inner, outer = outer, inner
    only_customer = np.array([key not in directory.facilities for key in entries.keys], dtype=bool)
    if only_customer[inner].any() and not only_customer[outer].any():
        inner, outer = outer, inner  # the labels show that it is transposed
    usable = ~only_customer[inner]
    if not usable.all():
        findings.warn(
            Place(name, HEADER),
            f"{name} has {counted(int((~usable).sum()), 'value')} for lanes that would "
            f"{'start' if flow == FORWARD else 'end'} at a customer; no such lane exists.",
            "Clear those cells.",
        )
    sites = np.array([directory.facilities.get(key, 0) for key in entries.keys], dtype=np.intp)
    ends = np.array([directory.node(key, True) for key in entries.keys], dtype=np.intp)
    grid[sites[inner[usable]], ends[outer[usable]]] = entries.values[usable]
    return grid


def read_distances(
    frame: pd.DataFrame | None, directory: Directory, findings: Findings
) -> tuple[Grid, Grid]:
    """The distances given from each facility to each node, and from each node to each facility."""
    outward, inward = _empty_grid(directory), _empty_grid(directory)
    if frame is None:
        return outward, inward
    entries = _read(DISTANCES, _DISTANCE, frame, directory, findings)
    # An ID that a facility and a customer share is one town, so its distances serve both.
    sites, customers = (
        np.array([nodes.get(key, -1) for key in entries.keys], dtype=np.intp)
        for nodes in (directory.facilities, directory.customers)
    )
    ends = (entries.origins, entries.destinations)
    for grid, (near, far) in ((outward, ends), (inward, ends[::-1])):
        for nodes in (sites, customers):
            known = (sites[near] >= 0) & (nodes[far] >= 0)
            grid[sites[near[known]], nodes[far[known]]] = entries.values[known]
    return outward, inward


def _empty_grid(directory: Directory) -> Grid:
    return np.full((directory.facility_count, len(directory.ids)), np.nan)


def _read(
    name: str, field: Field, frame: pd.DataFrame, directory: Directory, findings: Findings
) -> _Entries:
    reader = _list_cells if is_list(list(frame.columns)) else _matrix_cells
    numbers: dict[str, int] = {}
    origins, destinations, values = [], [], []
    for origin, destination, value in reader(name, field, frame, directory, findings):
        origins.append(numbers.setdefault(origin, len(numbers)))
        destinations.append(numbers.setdefault(destination, len(numbers)))
        values.append(value)
    if not values and len(frame.columns) and not findings.refused(name):
        remedy = "Put From IDs down its side and To IDs along its top, or remove it."
        findings.warn(Place(name, HEADER), f"{name} holds no values.", remedy)
    return _Entries(
        list(numbers),
        np.array(origins, dtype=np.intp),
        np.array(destinations, dtype=np.intp),
        np.array(values, dtype=float),
    )


def _known(label: object, place: Place, directory: Directory, findings: Findings) -> str | None:
    text = read_cell(label, _LABEL, place, findings)
    if text is None:
        findings.refuse(place, "These values have no ID.", "Enter the ID, or clear the values.")
    elif directory.knows(id_key(text)):
        return id_key(text)
    elif not is_total(text):
        findings.refuse(
            place,
            f"{quoted(text)} is not the ID of a facility or a customer.",
            f"{directory.suggestion(str(text))}Use an ID from Facilities or Customers.",
        )
    return None


def _list_cells(
    name: str, field: Field, frame: pd.DataFrame, directory: Directory, findings: Findings
) -> Iterator[tuple[str, str, float]]:
    others = [h for h in frame.columns if not is_blank(h) and not field_named(h, (FROM, TO))]
    if len(others) == 1:  # the only other column holds the values, whatever its heading
        frame = frame.rename(columns={others[0]: field.name})
    table = Table(name, "", (FROM, TO, field), (("from",), ("to",), (field.key,)))
    rows = read_rows(table, frame, findings)
    stated: dict[tuple[str, str], float] = {}
    for row, record in rows.records.items():
        origin, destination = (
            _known(record[end], rows.place(row, end), directory, findings) for end in ("from", "to")
        )
        value = record[field.key]
        if origin is None or destination is None or value is None:
            continue
        if stated.setdefault((origin, destination), value) != value:
            findings.refuse(
                rows.place(row, field.key),
                f"An earlier row gives the same lane another {field.name}.",
                "Keep one of the two rows.",
            )
        yield origin, destination, value


def _matrix_cells(
    name: str, field: Field, frame: pd.DataFrame, directory: Directory, findings: Findings
) -> Iterator[tuple[str, str, float]]:
    cells = frame.to_numpy(dtype=object)

    def axis(labels: Sequence[object], lines: NDArray[np.object_], down: bool) -> dict[int, str]:
        positions: dict[str, int] = {}
        for position, (label, line) in enumerate(zip(labels, lines, strict=True)):
            if all(map(is_blank, line)):
                continue
            is_remark = all(isinstance(v, str) and not readings(v) for v in line if not is_blank(v))
            if is_remark and not directory.knows(id_key(label)):
                continue  # a row or column of the user's own notes
            place = Place(name, position, HEADER) if down else Place(name, HEADER, position)
            key = _known(label, place, directory, findings)
            if key is not None and positions.setdefault(key, position) != position:
                findings.refuse(place, f"{quoted(label)} is listed twice.", "Keep one of the two.")
        return {position: key for key, position in positions.items()}

    side = axis(list(frame.index), cells, down=True)
    top = axis(list(frame.columns), cells.T, down=False)
    mark = decimal_mark(cells.flat)
    for row, origin in side.items():
        line = cells[row].tolist()
        for column, destination in top.items():
            value = line[column]
            if not (type(value) in (int, float) and 0 <= value <= field.high):
                if origin == destination and value in ("-", "–", "—"):
                    continue
                value = read_cell(value, field, Place(name, row, column), findings, mark)
            if value is not None:
                yield origin, destination, value
