"""What a button or a command does. An action computes first, and writes to a book afterwards."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from addin.payloads import (
    Answer,
    Payload,
    change_payload,
    lookup_payload,
    no_plan_payload,
    notes_payload,
    plan_payload,
)
from solver_core import InputError, Plan, Problem, solve, sweep
from solver_core.watch import Cancelled, OnProgress
from solver_core.wording import counted
from workbook.book import Book
from workbook.locating import as_warning, fill_in, look_up
from workbook.reading.reader import Reading, read_book
from workbook.report import results
from workbook.report.locations import LOCATIONS, locate_headline, locations_sheet
from workbook.report.problems import PROBLEMS
from workbook.report.publishing import publish, show
from workbook.report.summary import SUMMARY, headline
from workbook.report.sweep import SWEEP, sweep_headline
from workbook.sharing import Shared

INVALID = "invalid"


@dataclass(frozen=True)
class Control:
    progress: OnProgress | None = None
    cancelled: Cancelled | None = None


@dataclass(frozen=True)
class Result:
    headline: str
    payload: Payload
    write: Callable[[Book], None]

    @property
    def status(self) -> str:
        return str(self.payload["status"])


def read_for(name: str, book: Book) -> Reading:
    return read_book(book, to_fill=name == "locate")


def run_action(name: str, reading: Reading, control: Control) -> Result:
    """Bad input is a result like any other: it has a status, and sheets to write."""
    action, sheet = _ACTIONS[name]
    try:
        return action(reading, control)
    except InputError as error:
        return refused(reading.located_error(error), instead_of=sheet)


def refused(error: InputError, instead_of: str | None = None) -> Result:
    return Result(
        f"Found {counted(len(error.problems), 'problem')}.",
        no_plan_payload(INVALID, error.problems, error.warnings),
        lambda book: results.write_refusal(book, error, instead_of),
    )


def _solve(reading: Reading, control: Control) -> Result:
    network = reading.network()
    plan = solve(network, progress=control.progress, cancelled=control.cancelled)
    plan = replace(plan, conflicts=tuple(map(reading.locate, plan.conflicts)))
    changes = [
        change_payload(change, reading.locate(Problem(change.place, "", "")))
        for change in plan.changes
    ]
    return Result(
        headline(plan, network.inputs.settings),
        {**plan_payload(plan, network.warnings), "changes": changes},
        lambda book: results.write_plan(book, reading, network, plan),
    )


def _sweep(reading: Reading, control: Control) -> Result:
    network = reading.network()
    swept = sweep(network, progress=control.progress, cancelled=control.cancelled)
    payload = {
        "status": _status_of_runs(swept.runs, swept.cancelled),
        "runs": [plan_payload(run) for run in swept.runs],
        **notes_payload((), (), network.warnings),
    }
    return Result(
        sweep_headline(swept, network.inputs.settings),
        payload,
        lambda book: results.write_sweep(book, network, swept),
    )


def describe_share(shared: Shared) -> Answer:
    headline = f"The copy needs no add-in: {counted(shared.frozen, 'Backhaul formula')} frozen."
    return headline, {
        "status": "done",
        "frozen": shared.frozen,
        **notes_payload((), (), shared.warnings),
    }


def _status_of_runs(runs: Sequence[Plan], cancelled: bool) -> str:
    proven = not cancelled and all(run.status in ("optimal", "infeasible") for run in runs)
    if any(run.total_cost is not None for run in runs):
        return "optimal" if proven else "feasible"
    return "infeasible" if proven else "no_solution"


def _check(reading: Reading, control: Control) -> Result:
    network = reading.network()
    inputs = network.inputs
    lanes = sum(len(layer.lanes) for layer in network.layers)

    def write(book: Book) -> None:
        results.write_problems(book, (), network.warnings)
        show(book, PROBLEMS)

    return Result(
        f"No problems found in {counted(len(inputs.facilities), 'facility', 'facilities')}, "
        f"{counted(len(inputs.customers), 'customer')} and {counted(lanes, 'lane')}.",
        no_plan_payload("valid", (), network.warnings),
        write,
    )


def _locate(reading: Reading, control: Control) -> Result:
    located = look_up(reading)
    warnings = [as_warning(lookup) for lookup in located.lookups if lookup.match is None]

    def write(book: Book) -> None:
        # Looked up afresh: in Excel, the planner may have typed or sorted in the meantime.
        current = look_up(read_for("locate", book))
        if current.lookups:
            fill_in(book, current)
            publish(book, [locations_sheet(current)])
            show(book, LOCATIONS)

    payload = {"status": "done", "locations": list(map(lookup_payload, located.lookups))}
    return Result(locate_headline(located), {**payload, **notes_payload((), (), warnings)}, write)


_ACTIONS: dict[str, tuple[Callable[[Reading, Control], Result], str | None]] = {
    "solve": (_solve, SUMMARY),
    "sweep": (_sweep, SWEEP),
    "check": (_check, None),
    "locate": (_locate, None),
}
"""Each action, and the sheet that it rewrites."""
