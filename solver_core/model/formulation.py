"""The one statement of the problem, in PuLP. docs/model.md explains each equation.

Variables are named by index, since PuLP would give "Novi Sad" and "Novi-Sad" one name.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from pulp import LpAffineExpression, LpMinimize, LpProblem, LpVariable, lpSum

from solver_core.model.choices import Candidates, Case, Question
from solver_core.model.lanes import Indices
from solver_core.model.layer import Layer

Variable: TypeAlias = LpVariable
Terms = list[tuple[LpVariable, float]]


class Model:
    """A PuLP problem under construction. `checkpoint` may raise to abandon a long build."""

    def __init__(self, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.problem = LpProblem("backhaul", LpMinimize)
        self._checkpoint = checkpoint
        self._size = 0

    def variable(self, low: float = 0, high: float = math.inf, whole: bool = False) -> LpVariable:
        self._grow()
        return self.problem.add_variable(
            f"v{self._size:08}",
            None if math.isinf(low) else float(low),
            None if math.isinf(high) else float(high),
            "Integer" if whole else "Continuous",
        )

    def require(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        """low <= the sum of the terms <= high."""
        self._grow()
        # Solvers differ on rows without variables, so such a row gets one that is held at 0.
        total = expression(terms or [(self.variable(0, 0), 1)])
        if low == high:
            self.problem += total == float(low)
            return
        if low > -math.inf:
            self.problem += total >= float(low)
        if high < math.inf:
            self.problem += total <= float(high)

    def minimise(self, terms: Terms) -> None:
        self.problem.setObjective(expression(self._watched(terms)))

    def _watched(self, terms: Terms) -> Iterator[tuple[LpVariable, float]]:
        for term in terms:
            self._grow()
            yield term

    def _grow(self) -> None:
        self._size += 1
        if self._size % 2000 == 0:
            self._checkpoint()


def expression(terms: Iterable[tuple[LpVariable, float]]) -> LpAffineExpression:
    return lpSum(float(weight) * variable for variable, weight in terms)


@dataclass(frozen=True)
class Flows:
    """The variables of one layer."""

    layer: Layer
    lane: list[LpVariable]
    unit: list[float]
    """What 1 stands for in each lane's variable: the whole need, if it is a yes or no."""
    shortfall: dict[int, LpVariable]
    assigned: dict[int, LpVariable]
    """Under single sourcing, the yes or no of each customer lane."""
    leaving: list[list[int]]
    entering: list[list[int]]

    def quantity(self, lanes: Iterable[int], sign: float = 1) -> Terms:
        return [(self.lane[lane], sign * self.unit[lane]) for lane in lanes]

    def net(self, site: int) -> Terms:
        return self.quantity(self.leaving[site]) + self.quantity(self.entering[site], -1)


def open_sites(model: Model, sites: Candidates) -> list[LpVariable]:
    """y[i] is 0 or 1; 1 where Status is Open, and 0 where it is Closed."""
    bounds = zip(sites.must_open, sites.may_open, strict=True)
    return [model.variable(must, may, whole=True) for must, may in bounds]


def count_sites(model: Model, sites: Candidates, is_open: Sequence[LpVariable]) -> None:
    """fewest[t] <= sum(y[i] for i of type t) <= most[t]"""
    for label, (fewest, most) in sites.counts.items():
        members = np.flatnonzero(sites.members[label]).tolist()
        model.require([(is_open[site], 1) for site in members], fewest, most)


def rule_out(model: Model, sites: Candidates, is_open: Sequence[LpVariable]) -> None:
    """sum(1 - y[i] for i in S) + sum(y[i] for i not in S) >= 1, for each set S ruled out"""
    for opened in sites.ruled_out:
        signs = np.where(opened, -1.0, 1.0).tolist()
        model.require(list(zip(is_open, signs, strict=True)), low=1 - opened.sum())


def move_goods(model: Model, layer: Layer, single_sourcing: bool) -> Flows:
    """0 <= x[i, j] <= U[i, j], and 0 <= s[c] <= need[c] where a shortfall has a cost."""
    count, lanes = layer.facility_count, layer.lanes
    assigns = layer.to_customer & single_sourcing
    # With no shortfall, a single source carries all or nothing: x = need * z saves a variable.
    all_or_nothing = assigns & (layer.shortage_cost is None)
    unit = np.where(all_or_nothing, layer.need[np.maximum(lanes.end - count, 0)], 1.0)
    most = np.where(all_or_nothing, layer.most_on_lane >= unit * (1 - 1e-9), layer.most_on_lane)
    lane = [model.variable(0, *spec) for spec in zip(most, all_or_nothing, strict=True)]
    may_fall_short = np.flatnonzero(layer.need).tolist() if layer.shortage_cost is not None else []
    return Flows(
        layer=layer,
        lane=lane,
        unit=unit.tolist(),
        shortfall={c: model.variable(0, layer.need[c]) for c in may_fall_short},
        assigned={
            n: lane[n] if all_or_nothing[n] else model.variable(0, 1, whole=True)
            for n in np.flatnonzero(assigns).tolist()
        },
        leaving=_group(lanes.site, count),
        entering=_group(lanes.end, count + len(layer.need)),
    )


def _group(nodes: Indices, count: int) -> list[list[int]]:
    lanes: list[list[int]] = [[] for _ in range(count)]
    for lane, node in enumerate(nodes.tolist()):
        lanes[node].append(lane)
    return lanes


def serve_customers(model: Model, flows: Flows) -> None:
    """sum(x[i, c] for i) + s[c] == need[c]"""
    layer = flows.layer
    for customer in np.flatnonzero(layer.need).tolist():
        served = flows.quantity(flows.entering[layer.facility_count + customer])
        if customer in flows.shortfall:
            served.append((flows.shortfall[customer], 1))
        model.require(served, layer.need[customer], layer.need[customer])


def balance_sites(model: Model, flows: Flows, is_open: Sequence[LpVariable]) -> None:
    """min[i] * y[i] <= sum(x[i, j] for j) - sum(x[h, i] for h) <= max[i] * y[i]"""
    layer = flows.layer
    for site, opened in enumerate(is_open):
        net, least, most = flows.net(site), layer.min_net[site], layer.max_net[site]
        model.require([*net, (opened, -least)], 0, 0 if least == most else math.inf)
        if least < most < layer.most_throughput[site]:
            model.require([*net, (opened, -most)], high=0)


def limit_throughput(model: Model, flows: Flows, is_open: Sequence[LpVariable]) -> None:
    """sum(x[i, j] for j) <= M[i] * y[i]"""
    for site, opened in enumerate(is_open):
        if flows.leaving[site]:
            most = flows.layer.most_throughput[site]
            model.require([*flows.quantity(flows.leaving[site]), (opened, -most)], high=0)


def link_lanes(model: Model, flows: Flows, is_open: Sequence[LpVariable]) -> None:
    """x[i, j] <= U[i, j] * y[i]. Implied for whole y, but it makes the bound far tighter."""
    layer = flows.layer
    sites, most = layer.lanes.site, layer.most_on_lane
    for lane in np.flatnonzero(most < layer.most_throughput[sites]).tolist():
        model.require([*flows.quantity([lane]), (is_open[sites[lane]], -most[lane])], high=0)


def keep_one_source(model: Model, flows: Flows) -> None:
    """x[i, c] <= U[i, c] * z[i, c], and sum(z[i, c] for i) <= 1"""
    layer = flows.layer
    if layer.shortage_cost is None:
        return  # x is need * z, so serving the customer already says this
    for lane, assigned in flows.assigned.items():
        model.require([*flows.quantity([lane]), (assigned, -layer.most_on_lane[lane])], high=0)
    for lanes in flows.entering[layer.facility_count :]:
        if lanes and lanes[0] in flows.assigned:
            model.require([(flows.assigned[lane], 1) for lane in lanes], high=1)


def cap_co2(model: Model, all_flows: Sequence[Flows], cap: float) -> None:
    """sum(co2[i, j] * x[i, j] for i, j in each layer) <= cap"""
    emitted = (zip(f.lane, (f.layer.lanes.co2 * f.unit).tolist(), strict=True) for f in all_flows)
    model.require([term for terms in emitted for term in terms], high=cap)


def fixed_costs(case: Case, is_open: Sequence[LpVariable]) -> Terms:
    """sum(fixed[i] * y[i] for i)"""
    return list(zip(is_open, case.fixed_cost.tolist(), strict=True))


def flow_costs(flows: Flows) -> Terms:
    """sum(cost[i, j] * x[i, j] for i, j) + sum(shortage * s[c] for c)"""
    layer = flows.layer
    moving = zip(flows.lane, (layer.unit_cost * flows.unit).tolist(), strict=True)
    return [*moving, *((short, layer.shortage_cost or 0) for short in flows.shortfall.values())]


def weigh_cases(model: Model, question: Question, costs: Sequence[Terms]) -> None:
    """Minimise sum(weight[k] * cost[k] for k), or the largest cost[k]"""
    if question.worst_case:
        worst = model.variable(low=-math.inf)
        for cost in costs:
            model.require([*cost, (worst, -1)], high=0)
        model.minimise([(worst, 1)])
    else:
        cases = zip(question.cases, costs, strict=True)
        model.minimise([(x, case.weight * price) for case, cost in cases for x, price in cost])


def add_layer(
    model: Model, layer: Layer, is_open: Sequence[LpVariable], single_sourcing: bool
) -> Flows:
    """One flow, under opening decisions that it shares with the other layers."""
    flows = move_goods(model, layer, single_sourcing)
    serve_customers(model, flows)
    balance_sites(model, flows, is_open)
    limit_throughput(model, flows, is_open)
    link_lanes(model, flows, is_open)
    keep_one_source(model, flows)
    return flows
