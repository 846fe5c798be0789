"""Read a book's inputs into a Network."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from openpyxl.utils.cell import coordinate_to_tuple

from solver_core import InputError, Network, Problem
from solver_core.inputs.headings import field_named
from solver_core.inputs.text import id_key
from solver_core.network import ARGUMENTS
from solver_core.problems import Place
from solver_core.schema import CUSTOMERS, FACILITIES
from workbook.book import Book
from workbook.cells import Area, a1
from workbook.reading.at_sea import swapped_into_the_sea
from workbook.reading.extents import Patch, stray_row
from workbook.reading.finding import Found, find_input
from workbook.reading.sources import Source, read_source


@dataclass(frozen=True)
class Reading:
    """The inputs as they stood in the book at one moment."""

    sources: dict[str, Source]
    patches: dict[str, Patch]
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...]
    formulas: dict[str, set[tuple[int, int]]] = field(default_factory=dict)
    """For each input, its formula cells. Read only for an action that will write into it."""

    def network(self, **defaults: Any) -> Network:
        """Raises `InputError`, with the sheet and cell of each problem."""
        frames = {ARGUMENTS[name]: source.frame for name, source in self.sources.items()}
        try:
            network = Network(**{"facilities": None, "customers": None, **defaults, **frames})
        except InputError as error:
            unfound = {problem.place for problem in self.problems}
            problems = [*self.problems, *(p for p in error.problems if p.place not in unfound)]
            raise self.located_error(
                InputError(problems, (*self.warnings, *error.warnings))
            ) from None
        if self.problems:
            raise InputError(self.problems, self.warnings)
        network.warnings = self.located(
            (*self.warnings, *network.warnings, *swapped_into_the_sea(network))
        )
        return network

    def locate(self, problem: Problem) -> Problem:
        if problem.sheet or not problem.place or problem.place.table not in self.sources:
            return problem
        source = self.sources[problem.place.table]
        return replace(problem, sheet=source.sheet, cell=source.cell(problem.place))

    def located(self, problems: Iterable[Problem]) -> tuple[Problem, ...]:
        """With their cells, in the order that a planner would walk through them."""

        def order(problem: Problem) -> tuple[str, tuple[int, int]]:
            return problem.sheet, coordinate_to_tuple(problem.cell or "A1")

        return tuple(sorted(map(self.locate, problems), key=order))

    def located_error(self, error: InputError) -> InputError:
        return InputError(self.located(error.problems), self.located(error.warnings))


def read_book(book: Book, to_fill: bool = False) -> Reading:
    tables = book.tables()
    findings = {name: find_input(book, name, tables) for name in ARGUMENTS}
    found = {name: where for name, where in findings.items() if isinstance(where, Found)}
    taken = [where.area for where in found.values() if where.how != "sheet"]
    taken += [table.area for table in tables]
    sources: dict[str, Source] = {}
    patches: dict[str, Patch] = {}
    warnings: list[Problem] = []
    for name, where in found.items():  # Facilities and Customers come first, and give the IDs
        sheet, box = where.area.sheet, where.area.box
        neighbours = [a.box for a in taken if a.sheet == sheet and not a.box.overlaps(box)]
        totals = [
            table.area.box.bottom
            for table in tables
            if table.has_totals and table.area.sheet == sheet and table.area.box.overlaps(box)
        ]
        patches[name] = Patch(book.cells(sheet), box, neighbours)
        sources[name] = read_source(name, sheet, patches[name], known_ids(sources), totals)
        warnings += _doubts(book, sources[name], patches[name])
    problems = tuple(where for where in findings.values() if isinstance(where, Problem))
    formulas = {
        name: book.formula_cells(
            Area(source.sheet, replace(source.box, right=source.box.right + 2))
        )
        for name, source in sources.items()
        if to_fill and name in (FACILITIES.name, CUSTOMERS.name)
    }
    return Reading(sources, patches, problems, tuple(warnings), formulas)


def known_ids(sources: dict[str, Source]) -> set[str]:
    """Every ID and name, unchecked: enough to tell a matrix's labels from its title."""
    return {
        id_key(value)
        for table in (FACILITIES, CUSTOMERS)
        if table.name in sources
        for heading, column in sources[table.name].frame.items()
        if field_named(heading, (table["id"], table["name"]))
        for value in column
        if value is not None
    }


def _doubts(book: Book, source: Source, patch: Patch) -> Iterator[Problem]:
    def doubt(row: int, cause: str, remedy: str) -> Problem:
        return Problem(Place(source.name), cause, remedy, source.sheet, a1(row, source.box.left))

    if source.notes and source.name in (FACILITIES.name, CUSTOMERS.name):
        yield doubt(
            source.notes[0],
            f"From this row on, the text is taken for a note, not for part of {source.name}.",
            "If it is a real row, fill in its other cells.",
        )
    if stray := stray_row(patch, source.box):
        yield doubt(
            stray,
            f"This looks like a row of {source.name}, but is outside its range and is ignored.",
            "If it belongs, remove the blank rows above it.",
        )
    body = replace(source.box, top=source.box.top + 1, bottom=max(source.rows, default=0))
    if len(body.rows) > 1 and book.has_merged_cells(Area(source.sheet, body)):
        yield doubt(
            body.top,
            f"{source.name} has merged cells. Only the first cell of each holds the value.",
            "Unmerge them, and fill in every row.",
        )
