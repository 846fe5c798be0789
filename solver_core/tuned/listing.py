"""Where the counts allow only a few sets of sites, a list does the work of a tree.

Each set has a bound from the cuts. The lowest is priced, which adds cuts, until none is below the
best plan. That spares a sweep of a small network the cost of starting a tree for each cell.
"""

import itertools
import math

import numpy as np

from solver_core.model.choices import Candidates
from solver_core.model.lanes import Floats
from solver_core.tuned.incumbent import Incumbent

MOST_SETS = 20_000


def _choices(sites: Candidates) -> list[tuple[list[int], list[int]]]:
    """For each type, its undecided sites, and how many of them may open."""
    choices = []
    for label, (fewest, most) in sites.counts.items():
        members = sites.members[label]
        free = np.flatnonzero(members & sites.may_open & ~sites.must_open).tolist()
        forced = int((members & sites.must_open).sum())
        choices.append((free, [n for n in range(len(free) + 1) if fewest <= n + forced <= most]))
    return choices


def count_allowed_sets(sites: Candidates) -> int:
    return math.prod(sum(math.comb(len(free), n) for n in sizes) for free, sizes in _choices(sites))


def allowed_sets(sites: Candidates) -> Floats | None:
    """One row for each set that keeps to Status and the counts; None if there are too many."""
    if count_allowed_sets(sites) > MOST_SETS:
        return None
    sets = sites.must_open[None].astype(float)
    for free, sizes in _choices(sites):
        picks = [pick for size in sizes for pick in itertools.combinations(free, size)]
        rows = np.zeros((len(picks), len(sites.must_open)))
        for row, pick in zip(rows, picks, strict=True):
            row[list(pick)] = 1
        sets = (sets[:, None] + rows).reshape(-1, rows.shape[1])
    return sets


def search_list(state: Incumbent, sets: Floats) -> None:
    master, cuts = state.master, state.pricer.known_cuts
    state.gap = 0  # the last few sets cost little
    for row in master.site_rows:
        totals = np.einsum("ns,s->n", sets, row.weights[: master.count])
        sets = sets[(row.low - 1e-9 <= totals) & (totals <= row.high + 1e-9)]
    layer_costs = np.tile(master.floors, (len(sets), 1))
    applied, is_untried = 0, np.ones(len(sets), dtype=bool)
    while True:
        for layer, cut in cuts[applied:]:
            values = cut.constant + np.einsum("ns,s->n", sets, cut.slope)
            if cut.is_feasibility:
                is_untried &= values <= 1e-6 + 1e-9 * abs(cut.constant)
            else:
                np.maximum(layer_costs[:, layer], values, out=layer_costs[:, layer])
        applied = len(cuts)
        bounds = master.cost(sets, layer_costs)
        alive = is_untried & (bounds < state.cost)
        if not alive.any():
            return state.raise_bound(math.inf)
        sets, layer_costs, bounds = sets[alive], layer_costs[alive], bounds[alive]
        state.raise_bound(float(bounds.min()))
        is_untried = np.arange(len(sets)) != bounds.argmin()
        state.cuts_at(sets[bounds.argmin()])
