"""What is wrong with the inputs, where it is, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass

HEADER = -1
"""The position of a table's header row, and of a matrix's side labels."""


@dataclass(frozen=True)
class Place:
    """A spot in an input, by position from 0, so that a workbook can turn it into a cell."""

    table: str
    row: int | None = None
    column: int | None = None
    heading: str = ""

    def __str__(self) -> str:
        row = "" if self.row is None else "header" if self.row == HEADER else f"row {self.row + 1}"
        return ", ".join(part for part in (self.table, row, self.heading) if part)


@dataclass(frozen=True)
class Problem:
    """One fault or doubt. `sheet` and `cell` are set when the inputs came from a workbook."""

    place: Place | None
    cause: str
    remedy: str
    sheet: str = ""
    cell: str = ""

    @property
    def where(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.sheet else str(self.place or "")

    def __str__(self) -> str:
        return f"{self.where}{': ' if self.where else ''}{self.cause} {self.remedy}".strip()


class InputError(ValueError):
    """The inputs cannot be solved as they stand. `problems` lists every reason found."""

    def __init__(self, problems: Iterable[Problem], warnings: Iterable[Problem] = ()) -> None:
        self.problems = tuple(problems)
        self.warnings = tuple(warnings)
        super().__init__(self.problems, self.warnings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class AuditError(RuntimeError):
    """A solver's plan broke the model's rules, so it was withheld."""


def refusal(cause: str, remedy: str, place: Place | None = None) -> InputError:
    """An error of one problem."""
    return InputError([Problem(place, cause, remedy)])


class Findings:
    """Collects problems, so that the planner sees them all at once."""

    def __init__(self) -> None:
        self.problems: dict[Place, Problem] = {}
        self.warnings: list[Problem] = []

    def refuse(self, place: Place, cause: str, remedy: str) -> None:
        # Later checks see a refused cell as blank, so only its first problem is real.
        self.problems.setdefault(place, Problem(place, cause, remedy))

    def warn(self, place: Place, cause: str, remedy: str) -> None:
        self.warnings.append(Problem(place, cause, remedy))

    def refused(self, table: str) -> bool:
        return any(place.table == table for place in self.problems)

    def raise_if_refused(self) -> None:
        if self.problems:
            raise InputError(self.problems.values(), self.warnings)
