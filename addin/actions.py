"""What a button or a command does. An action computes first, and writes to a book afterwards."""

from collections.abc import Callable

from addin import studies
from addin.payloads import (
    Answer,
    lookup_payload,
    no_plan_payload,
    notes_payload,
    plan_payload,
)
from addin.results import Control, Result
from solver_core import InputError, solve
from solver_core.studies.scenario_input import read_scenarios
from solver_core.studies.variation import Variations
from solver_core.wording import counted
from workbook.book import Book
from workbook.locating import as_warning, fill_in, look_up
from workbook.reading.reader import Reading, read_book
from workbook.report import results
from workbook.report.locations import LOCATIONS, locate_headline, locations_sheet
from workbook.report.problems import PROBLEMS
from workbook.report.publishing import publish, show
from workbook.report.studies.hedge import HEDGE
from workbook.report.studies.scenarios import SCENARIO_RESULTS
from workbook.report.studies.sensitivity import SENSITIVITY
from workbook.report.studies.sweep import SWEEP
from workbook.report.studies.tradeoff import TRADE_OFF
from workbook.report.summary import SUMMARY, headline
from workbook.sharing import Shared

INVALID = "invalid"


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
    return Result(
        headline(plan, network.inputs.settings),
        plan_payload(plan, reading, network.warnings),
        lambda book: results.write_plan(book, reading, network, plan),
    )


def describe_share(shared: Shared) -> Answer:
    headline = f"The copy needs no add-in: {counted(shared.frozen, 'Backhaul formula')} frozen."
    return headline, {
        "status": "done",
        "frozen": shared.frozen,
        **notes_payload((), (), shared.warnings),
    }


def _check(reading: Reading, control: Control) -> Result:
    network = reading.network()
    read_scenarios(network, Variations(network))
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
    "sweep": (studies.sweep_action, SWEEP),
    "scenarios": (studies.scenarios_action, SCENARIO_RESULTS),
    "hedge": (studies.hedge_action, HEDGE),
    "sensitivity": (studies.sensitivity_action, SENSITIVITY),
    "tradeoff": (studies.trade_off_action, TRADE_OFF),
    "check": (_check, None),
    "locate": (_locate, None),
}
"""Each action, and the sheet that it rewrites."""
