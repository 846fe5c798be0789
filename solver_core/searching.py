"""Picks the way to search: the tuned path where it applies, else the PuLP model."""

from collections.abc import Sequence

from solver_core.model.choices import Found, Question
from solver_core.model.layer import Layer
from solver_core.model.search import search
from solver_core.model.solvers import HIGHS
from solver_core.tuned.pricing import Pricer
from solver_core.tuned.search import is_worthwhile, tuned_search
from solver_core.tuned.transport import NumericalTroubleError
from solver_core.watch import Watch


class Searcher:
    """Answers questions about one set of layers. Each answer makes the next one quicker."""

    def __init__(self, layers: Sequence[Layer], solver: str, gap: float) -> None:
        self._layers, self._solver, self.gap = layers, solver, gap
        self._is_tuned = solver == HIGHS and is_worthwhile(layers)
        self._pricer: Pricer | None = None

    def search(self, question: Question, watch: Watch) -> Found:
        if self._is_tuned and not question.single_sourcing:
            if self._pricer is None or self._pricer.is_spoilt:
                self._pricer = Pricer(self._layers)
            try:
                return tuned_search(question, self._pricer, watch, self.gap)
            except NumericalTroubleError:
                self._is_tuned = False
        return search(question, watch, self._solver, self.gap)

    def search_strictly(self, question: Question, watch: Watch) -> Found:
        """For quantities so unlike in size that goods leak through a site that is all but shut."""
        return search(question, watch, self._solver, self.gap, mip_feasibility_tolerance=1e-9)
