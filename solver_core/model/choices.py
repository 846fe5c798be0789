"""What the solver may choose among the sites, and what it chose."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver_core.inputs.checked import Inputs
from solver_core.model.lanes import Floats, Mask
from solver_core.schema import CLOSED, OPEN

CountRange = tuple[float, float]


@dataclass(frozen=True)
class Candidates:
    fixed_cost: Floats
    must_open: Mask
    may_open: Mask
    members: Mapping[str, Mask]
    counts: Mapping[str, CountRange]
    """The fewest and the most sites of each type."""
    exact: frozenset[str]
    """The types whose count comes from Open, not from Min open and Max open."""


@dataclass(frozen=True)
class Choice:
    is_open: Mask
    usable: tuple[Mask, ...]
    """For each layer, the lanes that single sourcing leaves to use."""


def candidates(inputs: Inputs, exact: Mapping[str, float | None]) -> Candidates:
    """`exact` takes the place of the Open column, for the types that it names."""
    counts, fixed = {}, set()
    for label, kind in inputs.types.items():
        count = exact.get(label, kind["open"])
        most = math.inf if kind["max_open"] is None else kind["max_open"]
        counts[label] = (kind["min_open"], most) if count is None else (count, count)
        if count is not None:
            fixed.add(label)
    status = np.array(inputs.facilities.column("status"))
    types = np.array(inputs.facilities.column("type"), dtype=object)
    return Candidates(
        fixed_cost=inputs.facilities.numbers("fixed_cost"),
        must_open=status == OPEN,
        may_open=status != CLOSED,
        members={label: types == label for label in inputs.types},
        counts=counts,
        exact=frozenset(fixed),
    )
