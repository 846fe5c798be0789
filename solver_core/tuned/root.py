"""The bound before any branching, by cuts at points between the master's answer and a core.

The master's own answers jump from corner to corner. Cutting nearer the core ("in-out") takes
several times fewer rounds.
"""

import itertools

import highspy
import numpy as np

from solver_core.model.lanes import Floats
from solver_core.tuned.incumbent import Incumbent
from solver_core.tuned.master import Master, Reserve, Row
from solver_core.tuned.plans import add_rows, as_highs, try_rounding
from solver_core.tuned.transport import NumericalTroubleError

_MOST_ROUNDS = 400
_STALL_ROUNDS, _STALL_GAIN = 4, 3e-5
_STEP = 0.2
_SHARE_OF_TIME = 0.55


def root_cuts(state: Incumbent) -> list[Row] | None:
    """The cuts that hold the bound up; None if not even partly open sites can serve."""
    master = state.master
    reserve = state.reserve()
    highs = as_highs(master, master.rows, master.objective)
    added: list[Row] = []
    core, stalled, last = _core(master), 0, -np.inf
    try_rounding(state, core, insist=True)
    for number in itertools.count(1):
        values = _solve(highs, reserve, added)
        if values is None:
            return None
        bound, opening = (
            highs.getObjectiveValue() * master.scale,
            np.clip(values[: master.count], 0, 1),
        )
        state.raise_bound(bound)
        stalled = stalled + 1 if bound - last <= _STALL_GAIN * abs(bound) else 0
        last = bound
        is_late = state.watch.seconds > _SHARE_OF_TIME * state.watch.time_limit
        if stalled > _STALL_ROUNDS or number > _MOST_ROUNDS or is_late:
            break
        core = (core + opening) / 2
        point = _STEP * opening + (1 - _STEP) * core
        cuts = state.cuts_at(np.where(point < 1e-3, 0, point))
        add_rows(highs, cuts)
        added += cuts
        if number % 12 == 0:
            try_rounding(state, point, insist=True)
    duals = highs.getSolution().row_dual[len(master.rows) :]
    binding = [row for row, dual in zip(added, duals, strict=True) if abs(dual) > 1e-9]
    try_rounding(state, opening, insist=True)
    return binding


def _solve(highs: highspy.Highs, reserve: Reserve, added: list[Row]) -> Floats | None:
    """Solve, bringing in the earlier cuts that the answer breaks, the worst first."""
    while True:
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return None
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise NumericalTroubleError
        values = np.array(highs.getSolution().col_value)
        broken = reserve.take_broken(values, 1e-4, most=40)
        if not broken:
            return values
        add_rows(highs, broken)
        added += broken


def _core(master: Master) -> Floats:
    """Every site as far open as the counts and the minimums allow."""
    sites = master.question.sites
    core = sites.may_open.astype(float)
    for label, (_, most) in sites.counts.items():
        members = sites.members[label]
        core[members] *= min(most / max(core[members].sum(), 1), 1)
    for grid in master.grids:
        forced = float((grid.layer.min_net * core).sum())
        if forced > grid.need.sum():
            core[grid.layer.min_net > 0] *= 0.9 * grid.need.sum() / forced
    return np.maximum(core, sites.must_open)
