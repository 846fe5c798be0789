"""The search proper: SCIP branches on the sites, and asks us for cuts.

SCIP never holds a solution. Each whole set of sites that it reaches is priced and then cut off, and
the best cost becomes its objective limit. So no tolerance of its own can pass for a plan.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, SCIP_STAGE

from solver_core.model.lanes import Floats
from solver_core.search.tuned.incumbent import Incumbent
from solver_core.search.tuned.knapsacks import weighted_sum
from solver_core.search.tuned.lane_program import NumericalTroubleError
from solver_core.search.tuned.master import Master, Row
from solver_core.search.tuned.neighbours import improve
from solver_core.search.tuned.plans import try_rounding

_WORTH_A_CUT = 3e-4
"""As a share of the cost. A smaller gain at partly open sites is left to branching."""
_PRICINGS_AT_NODE = 2
_ROUND_EVERY_NODES = 10
_HARDLY_OPEN = 0.02
_TOO_HEAVY, _TAMED = 1e5, 1e3
_SETTINGS: dict[str, float | str] = {
    "misc/catchctrlc": False,
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "separating/maxstallrounds": -1,
    "separating/minefficacy": 0,
    "separating/poolfreq": 1,
    "separating/cutagelimit": 100,
    "separating/flowcover/freq": -1,
    "separating/gomory/freq": -1,
}
_IN_A_SMALL_TREE = {"separating/cmir/freq": -1, "separating/aggregation/freq": -1}
_IN_A_LARGE_TREE = {
    # Where capacity is tight, rounding our cuts (MIR) shrinks the tree severalfold. Our rows are
    # dense, so a brief try at each node pays, and SCIP's usual thorough one does not.
    "separating/cmir/freq": 1,
    "separating/aggregation/freq": 1,
    "separating/aggregation/expbackoff": 1,
    "separating/aggregation/maxrounds": 1,
    "separating/aggregation/maxroundsroot": 10,
    "separating/aggregation/maxtries": 10,
}
# Dives suggest good plans early. Where there are feeders, too few of those pay for their pricing,
# so local search finds the plans and the lowest bound goes first.
_LOWEST_BOUND_FIRST = {"nodeselection/bfs/stdpriority": 300_000}
_DIVES = {
    f"heuristics/{dive}/{setting}": value
    for dive in ("fracdiving", "pscostdiving")
    for setting, value in {"freq": 2, "freqofs": 0, "maxlpiterquot": 1.0}.items()
}
# Without feeders no site stands out, and SCIP's trial branches cost far less than our pricing.
_LONGER_TRIALS = {
    "branching/relpscost/minreliable": 8,
    "branching/relpscost/maxreliable": 16,
    "branching/relpscost/maxlookahead": 20,
    "branching/relpscost/sbiterquot": 5.0,
}


def branch(state: Incumbent, binding: list[Row], *, is_small: bool = False) -> None:
    """Returns once no better plan can exist. In a small tree, plain branching is quickest."""
    master, scip = state.master, pyscipopt.Model()
    scip.hideOutput()
    columns = [
        scip.addVar(
            vtype="B" if number < master.count else "C",
            lb=low,
            ub=None if math.isinf(high) else high,
            obj=cost,
        )
        for number, (low, high, cost) in enumerate(
            zip(master.lower, master.upper, master.objective, strict=True)
        )
    ]
    for row in map(_tamed, (*master.rows, *binding)):
        total = pyscipopt.quicksum(row.weights[n] * columns[n] for n in np.flatnonzero(row.weights))
        low, high = (side if math.isfinite(side) else None for side in (row.low, row.high))
        scip.addCons(pyscipopt.ExprCons(total, lhs=low, rhs=high))
    # Feeders are few, and until they are settled the bound hardly moves.
    for slot in np.flatnonzero(master.is_feeder):
        scip.chgVarBranchPriority(columns[slot], 1)
    if not is_small:
        _count_feeders_first(scip, master, columns)

    handler = _Layers(state, columns, 0 if is_small else _PRICINGS_AT_NODE)
    scip.includeConshdlr(
        handler, "layers", "", enfopriority=-10, chckpriority=-(10**7), sepafreq=1, needscons=False
    )
    scip.setPresolve(SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    scip.setParams({**_SETTINGS, "limits/time": min(state.watch.remaining, 1e9)})
    scip.setParams(_IN_A_SMALL_TREE if is_small else _IN_A_LARGE_TREE)
    if not is_small:
        scip.setParams(_LOWEST_BOUND_FIRST if master.is_feeder.any() else _DIVES | _LONGER_TRIALS)
    handler.limit_objective()
    try:
        scip.optimize()
        status = scip.getStatus()
    except Exception as error:  # it has no narrower kind for an LP that it gives up on
        raise handler.interruption or NumericalTroubleError from error
    finally:
        scip.freeProb()
    if handler.interruption:
        raise handler.interruption
    if status == "timelimit":
        state.watch.run_out()
    if status != "infeasible":
        state.watch.checkpoint()
        raise NumericalTroubleError
    state.raise_bound(math.inf)


def _count_feeders_first(scip: Any, master: Master, columns: list[Any]) -> None:
    """Deciding how many of a type open raises the bound more than deciding on any one."""
    sites, is_feeder = master.question.sites, master.is_feeder
    for first in range(0, master.count, sites.slots.width):
        for members in sites.members.values():
            if is_feeder[alike := first + np.flatnonzero(members)].any():
                count = scip.addVar(vtype="I", ub=len(alike))
                scip.addCons(pyscipopt.quicksum(columns[slot] for slot in alike) == count)
                scip.chgVarBranchPriority(count, 2)


class _Layers(pyscipopt.Conshdlr):  # type: ignore[misc,unused-ignore]
    """The constraint that each layer's variable is at least its true cost."""

    def __init__(self, state: Incumbent, columns: list[Any], pricings_at_node: int) -> None:
        self._state, self._columns, self._reserve = state, columns, state.reserve()
        self._limit, self._last_rounded = math.inf, -_ROUND_EVERY_NODES
        self._pricings_at_node = pricings_at_node
        self._node = self._pricings_left = 0
        self._last_point: Floats | None = None
        self.interruption: BaseException | None = None

    def limit_objective(self) -> None:
        if self._state.cost < self._limit:
            self._limit = self._state.cost
            self.model.setObjlimit(self._limit / self._state.master.scale)

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        return self._guarded(self._separate)

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return self._guarded(self._enforce)

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SOLVELP}

    def conscheck(self, _: Any, solution: Any, *__: Any) -> dict[str, Any]:
        if self.model.getStage() == SCIP_STAGE.SOLVING:
            self._guarded(self._try_plan, solution)
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, _: Any, kind: Any, up: int, down: int) -> None:
        for column in self._columns:
            self.model.addVarLocksType(column, kind, up + down, up + down)

    def _guarded(self, step: Callable[[Floats], Any], solution: Any = None) -> dict[str, Any]:
        """An exception cannot pass through SCIP, so it is kept for afterwards."""
        if self.interruption is None:
            try:
                self._state.raise_bound(self.model.getDualbound() * self._state.master.scale)
                self._state.checkpoint()
                self._start_afresh_at_a_new_node()
                result = step(np.array([self.model.getSolVal(solution, c) for c in self._columns]))
                if self._state.cost < self._limit and self._pricings_at_node:
                    improve(self._state)
                self.limit_objective()
                return {"result": result}
            except BaseException as error:
                self.interruption = error
                self.model.interruptSolve()
        return {"result": SCIP_RESULT.CUTOFF}

    def _try_plan(self, values: Floats) -> None:
        master = self._state.master
        opening = values[: master.count]
        is_promising = weighted_sum(values, master.objective) * master.scale < self._state.cost
        if is_promising and _is_whole(opening) and master.allows(np.round(opening)):
            self._state.cuts_at(np.round(opening))

    def _start_afresh_at_a_new_node(self) -> None:
        if self._node != self.model.getNNodes():
            self._node, self._pricings_left = self.model.getNNodes(), self._pricings_at_node
            self._reserve.put_back()  # SCIP drops the rows that it has no more use for

    def _from_reserve(self, values: Floats, tolerance: float) -> list[Row]:
        return self._reserve.take_broken(values, tolerance, len(self._state.master.parts) + 1)

    def _separate(self, values: Floats) -> Any:
        state = self._state
        opening = np.clip(values[: state.master.count], 0, 1)
        if _is_whole(opening):
            return SCIP_RESULT.DIDNOTFIND  # enforcement comes next
        tolerance = _WORTH_A_CUT * abs(self.model.getLPObjVal())
        broken = self._from_reserve(values, tolerance)
        if not broken and self._pricings_left:
            self._pricings_left -= 1
            broken = _broken(
                state.cuts_at(self._steadied(opening)), values, tolerance, state.master
            )
        if self.model.getNNodes() >= self._last_rounded + _ROUND_EVERY_NODES:
            self._last_rounded = self.model.getNNodes()
            try_rounding(state, opening)
        return self._add(broken) if broken else SCIP_RESULT.DIDNOTFIND

    def _steadied(self, opening: Floats) -> Floats:
        """SCIP's answers jump about, and a cut that is made halfway from the last one says more.

        Feeders stay where they are, and so does any site that this node has settled.
        """
        master, last = self._state.master, self._last_point
        slots = master.question.sites.slots
        if last is not None and master.is_feeder.any():
            ranges = map(self.model.getTransformedVar, self._columns[: master.count])
            is_settled = np.array([r.getLbLocal() == r.getUbLocal() for r in ranges])
            stays = slots.by_period(is_settled | master.is_feeder)[:, slots.site].ravel()
            opening = np.where(stays, opening, (opening + last) / 2)
            opening[~stays & (opening < _HARDLY_OPEN)] = 0
        self._last_point = opening
        return opening

    def _enforce(self, values: Floats) -> Any:
        state = self._state
        if broken := self._from_reserve(values, 1e-3):
            return self._add(broken)
        opening = np.round(values[: state.master.count]) + 0.0
        is_back = state.has_tried(opening)
        cuts = _broken(state.cuts_at(opening), values, 1e-3, state.master)
        # It is on record, or cannot win. A cut may be too slight to move SCIP on; this is not.
        return self._add(
            cuts if cuts and not is_back else [*cuts, state.master.anything_but(opening)]
        )

    def _add(self, rows: list[Row]) -> Any:
        scip, result = self.model, SCIP_RESULT.SEPARATED
        for row in map(_tamed, rows):
            native = scip.createEmptyRowUnspec(lhs=row.low, rhs=None, local=False, removable=True)
            scip.cacheRowExtensions(native)
            for number in np.flatnonzero(row.weights).tolist():
                scip.addVarToRow(native, self._columns[number], row.weights[number])
            scip.flushRowExtensions(native)
            if scip.addCut(native, forcecut=True):
                result = SCIP_RESULT.CUTOFF
            if self._state.master.is_about_sites(row):  # the reserve looks after the others
                scip.addPoolCut(native)
            scip.releaseRow(native)
        return result


def _tamed(row: Row) -> Row:
    """A high cost of shortage gives weights in the millions, on which SCIP's LP can fail."""
    heaviest = np.abs(row.weights).max()
    size = heaviest / _TAMED if heaviest > _TOO_HEAVY else 1
    return Row(row.low / size, row.weights / size, row.high / size)


def _is_whole(opening: Floats) -> bool:
    return bool(np.abs(opening - np.round(opening)).max() <= 1e-6)


def _broken(rows: list[Row], values: Floats, tolerance: float, master: Master) -> list[Row]:
    """A feasibility cut is not in money, so it has a tolerance of its own."""
    share = tolerance / len(master.parts)
    return [r for r in rows if r.shortfall(values) > (1e-4 if master.is_about_sites(r) else share)]
