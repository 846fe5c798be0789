"""Picks the way to search: the tuned path where it applies, else the PuLP model."""

from dataclasses import replace

from solver_core.base.watch import Watch
from solver_core.model.choices import Found, Question
from solver_core.model.solvers import HIGHS
from solver_core.search.first_plan import first_plan
from solver_core.search.tuned.coverage import is_covered, is_worthwhile
from solver_core.search.tuned.decomposition import tuned_search
from solver_core.search.tuned.lane_program import NumericalTroubleError
from solver_core.search.tuned.pricing import Pricer
from solver_core.search.tuned.single.assignment import with_single_sources
from solver_core.search.tuned.single.search import single_sourced_search
from solver_core.search.whole_model import search

_SLOW_LANES, _FIRST_SHARE = 15_000, 0.4


class Searcher:
    """Answers questions that differ only in their sites. Each answer makes the next quicker."""

    def __init__(self, solver: str, gap: float) -> None:
        self._solver, self._gap = solver, gap
        self._is_tuned = solver == HIGHS
        self._pricer: Pricer | None = None

    def search(self, question: Question, watch: Watch) -> Found:
        first = Found()
        if self._is_tuned and is_covered(question) and (self._pricer or is_worthwhile(question)):
            try:
                first = self._tuned(question, watch)
            except NumericalTroubleError as trouble:
                self._is_tuned, first = False, trouble.best
            if first.finished or watch.cancelled or not watch.remaining:
                return first
        if (
            first.is_open is None
            and not question.is_separable
            and question.lane_count > _SLOW_LANES
        ):
            # The whole model is slow to build and to give a plan, and Cancel should not find none.
            first = first_plan(question, watch.part(_FIRST_SHARE))
        whole = search(question, watch.knowing(first.cost, first.bound), self._solver, self._gap)
        # A finished search wins even if dearer within the gap: the first plan depends on the clock.
        is_better = whole.cost <= first.cost or (whole.finished and whole.routes)
        return replace(whole if is_better else first, bound=max(first.bound, whole.bound))

    def search_strictly(self, question: Question, watch: Watch) -> Found:
        """For quantities so unlike in size that goods leak through a site that is all but shut."""
        return search(question, watch, self._solver, self._gap, mip_feasibility_tolerance=1e-9)

    def _tuned(self, question: Question, watch: Watch) -> Found:
        is_single = question.single_sourcing
        if self._pricer is None or self._pricer.is_spoilt:
            cases = question.cases
            if is_single:
                cases = tuple(
                    replace(c, layers=tuple(map(with_single_sources, c.layers))) for c in cases
                )
            self._pricer = Pricer(cases)
        run = single_sourced_search if is_single else tuned_search
        return run(question, self._pricer, watch, self._gap)
