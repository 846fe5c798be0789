"""Solves for worksheet functions: short, remembered, and never passed off as more than they are."""

import time
from collections import OrderedDict
from collections.abc import Mapping
from typing import Any

from addin.functions.arguments import Argument, fingerprint, read_arguments
from solver_core import InputError, Network, Plan, solve
from workbook.report.labels import percent

SOLVE_SECONDS = 10.0
"""Excel is frozen while a function runs."""
FORMULA_SECONDS = 60.0
_MOST_NETWORKS, _MOST_PLANS = 4, 500

Counts = Mapping[str, Any]


class NoAnswerError(Exception):
    """Its text is what the cell shows."""


class Solves:
    """The plans of one set of inputs, by counts."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._plans: dict[str, Plan] = {}

    def proven_plan(self, counts: Counts, deadline: float) -> Plan:
        key = repr(sorted((label.casefold(), count) for label, count in counts.items()))
        if key not in self._plans:
            if time.monotonic() > deadline:
                raise NoAnswerError("not solved, for lack of time. Click Sweep instead.")
            if len(self._plans) >= _MOST_PLANS:
                del self._plans[next(iter(self._plans))]
            limit = min(SOLVE_SECONDS, self.network.inputs.settings.time_limit)
            self._plans[key] = solve(self.network, counts=counts, time_limit=limit)
        plan = self._plans[key]
        if plan.status == "optimal":
            return plan
        if plan.status == "infeasible":
            raise NoAnswerError(f"infeasible. {plan.conflicts[0].cause}")
        if plan.total_cost is None or plan.gap is None:
            raise NoAnswerError(
                "no plan was found in the short time that a function has. Click Solve."
            )
        raise NoAnswerError(
            f"not proven. The best plan found costs {plan.total_cost:,.2f}, with a gap of "
            f"{percent(plan.gap)}. Click Solve."
        )


_recent: OrderedDict[str, Solves] = OrderedDict()


def solves_for(inputs: Mapping[str, Argument]) -> Solves:
    key = fingerprint(inputs)
    if key not in _recent:
        _recent[key] = Solves(read_arguments(inputs).network())
        if len(_recent) > _MOST_NETWORKS:
            _recent.popitem(last=False)
    _recent.move_to_end(key)
    return _recent[key]


def as_message(error: InputError | NoAnswerError) -> str:
    """Text, so that no sum can take it for a cost."""
    if isinstance(error, NoAnswerError):
        return f"#Backhaul: {error}"
    more = f" ({len(error.problems) - 1} more: click Check.)" if len(error.problems) > 1 else ""
    return f"#Backhaul: {error.problems[0]}{more}"
