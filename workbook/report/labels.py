"""Units and names, as the result sheets show them."""

from collections import Counter
from collections.abc import Mapping

import pandas as pd

from solver_core.inputs.settings import Settings
from solver_core.wording import listed

COST_PARTS = {
    "fixed": "Fixed costs",
    "forward_transport": "Delivery transport",
    "reverse_transport": "Return transport",
    "handling": "Handling",
    "shortfall": "Shortfalls",
    "co2": "CO2",
    "recovery": "Recovery value",
}

STATUS_WORDS = {
    "optimal": "Proven",
    "feasible": "Not proven",
    "infeasible": "Infeasible",
    "no_solution": "No plan in time",
}


def with_unit(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading


def money_unit(settings: Settings) -> str:
    """Such as "EUR per day"."""
    return " ".join(filter(None, (settings.currency, settings.period and f"per {settings.period}")))


def money(amount: float, settings: Settings) -> str:
    return f"{amount:,.2f} {money_unit(settings)}".strip()


def per_period(settings: Settings) -> str:
    return f"Quantities and costs are per {settings.period}. " if settings.period else ""


def percent(share: float) -> str:
    """Never rounds a gap down to nothing."""
    return f"{max(share, 0.0001):.2%}" if share else "0%"


def counts_in_words(counts: Mapping[str, int]) -> str:
    return listed(f"{count} {label}" for label, count in counts.items())


def display_names(places: pd.DataFrame) -> dict[str, str]:
    """The name of each ID, with the ID added where two share a name."""
    uses = Counter(places["name"])
    pairs = zip(places["id"], places["name"], strict=True)
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in pairs}
