"""The tuned path from end to end: a first plan, the root bound, better plans, then the tree."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from solver_core.model.choices import Found, Question
from solver_core.model.layer import Layer
from solver_core.tuned.incumbent import Incumbent, ProvenError
from solver_core.tuned.listing import allowed_sets, search_list
from solver_core.tuned.master import Master
from solver_core.tuned.plans import improve
from solver_core.tuned.pricing import Pricer
from solver_core.tuned.root import root_cuts
from solver_core.tuned.tree import branch
from solver_core.watch import OutOfTimeError, Watch

FEWEST_LANES = 600
"""Below this, the whole model solves in the time that setting up would take."""
_WIDEST_RANGE = 1e8


def is_worthwhile(layers: Sequence[Layer]) -> bool:
    """Large enough to gain, and with figures close enough in size for a penalty to dwarf them."""
    if sum(len(layer.lanes) for layer in layers) < FEWEST_LANES:
        return False
    for layer in layers:
        costs = np.abs(np.append(layer.unit_cost, layer.shortage_cost or 0))
        needs, costs = layer.need[layer.need > 0], costs[costs > 0]
        if len(needs) and (
            needs.sum() > _WIDEST_RANGE * min(needs.min(), 10) or needs.min() < 1e-4
        ):
            return False
        if len(costs) and not (
            np.median(costs) > 1e-5 and costs.max() < 1e5 * min(np.median(costs), 1e4)
        ):
            return False
    return True


def tuned_search(question: Question, pricer: Pricer, watch: Watch, gap: float) -> Found:
    state = Incumbent(Master(question, [layer.grid for layer in pricer.layers]), pricer, watch, gap)
    finished = True
    try:
        with suppress(ProvenError):
            _search(state)
    except OutOfTimeError:
        finished = False
    if state.opening is None:
        return Found(infeasible=finished, finished=finished)
    routes = [
        layer.routes(p.solution) for layer, p in zip(pricer.layers, state.priced, strict=True)
    ]
    return Found(state.opening > 0, tuple(routes), state.bound, finished=finished)


def _search(state: Incumbent) -> None:
    if (sets := allowed_sets(state.master.question.sites)) is not None:
        return search_list(state, sets)
    binding = root_cuts(state)
    if binding is None:
        return state.raise_bound(np.inf)
    improve(state, tries=state.master.count // 2)
    state.checkpoint()
    return branch(state, binding)
