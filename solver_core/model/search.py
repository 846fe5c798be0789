"""Choose the sites, by giving the whole model to a solver."""

from collections.abc import Sequence

import numpy as np

from solver_core.model import formulation
from solver_core.model.choices import Candidates, Choice
from solver_core.model.layer import Layer
from solver_core.model.solvers import Outcome, optimise
from solver_core.watch import OutOfTimeError, Watch


def search(
    sites: Candidates,
    layers: Sequence[Layer],
    single_sourcing: bool,
    watch: Watch,
    solver: str,
    gap: float,
    **highs_options: object,
) -> tuple[Choice | None, Outcome]:
    model = formulation.Model(watch.checkpoint)
    try:
        is_open = formulation.open_sites(model, sites)
        formulation.count_sites(model, sites, is_open)
        all_flows = [
            formulation.add_layer(model, layer, is_open, single_sourcing) for layer in layers
        ]
    except OutOfTimeError:
        return None, Outcome()
    moving = [term for flows in all_flows for term in formulation.flow_costs(flows)]
    model.minimise(formulation.fixed_costs(sites, is_open) + moving)

    decisions = [*is_open, *(z for flows in all_flows for z in flows.assigned.values())]
    outcome = optimise(model.problem, decisions, watch, solver, gap, **highs_options)
    if outcome.values is None:
        return None, outcome
    sizes = [len(is_open), *(len(flows.assigned) for flows in all_flows)]
    opened, *assignments = np.split(outcome.values > 0.5, np.cumsum(sizes)[:-1])
    usable = []
    for flows, assigned in zip(all_flows, assignments, strict=True):
        usable.append(np.ones(len(flows.lane), dtype=bool))
        usable[-1][list(flows.assigned)] = assigned
    return Choice(opened, tuple(usable)), outcome
