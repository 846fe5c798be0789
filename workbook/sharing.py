"""A copy for a manager, which needs neither the add-in nor Python."""

from dataclasses import dataclass

from solver_core import Problem
from solver_core.wording import listed
from workbook.reading.reader import read_book
from workbook.report.freshness import has_changed
from workbook.report.publishing import our_sheet, show
from workbook.report.results import mark_outdated_studies
from workbook.report.summary import SUMMARY
from workbook.xlsx.file_book import FileBook
from workbook.xlsx.freezing import freeze_functions


@dataclass(frozen=True)
class Shared:
    data: bytes
    frozen: int
    warnings: tuple[Problem, ...]


def share(book: FileBook) -> Shared:
    remedy = "Solve, and then share again."
    reading, warnings = read_book(book), []
    if our_sheet(book, SUMMARY) is None:
        warnings.append(
            Problem(None, "The workbook has not been solved, so it has no Summary.", remedy)
        )
    elif has_changed(book, reading):
        warnings.append(Problem(None, "The inputs have changed since the last solve.", remedy))
        book.index.recalculate_on_opening()  # so that Summary says so too
    if outdated := mark_outdated_studies(book, reading):
        cause = f"The inputs have changed since {listed(outdated)} ran."
        warnings.append(Problem(None, cause, "Run each again, and then share again."))
    frozen = freeze_functions(book)
    show(book, SUMMARY)
    return Shared(book.to_bytes(), frozen, tuple(warnings))
