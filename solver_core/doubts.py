"""Warnings about inputs that can be solved, but are probably not what the planner meant."""

from collections.abc import Sequence

import numpy as np

from solver_core.geography import great_circle
from solver_core.inputs.checked import Inputs
from solver_core.inputs.text import id_key
from solver_core.model.lanes import node_numbers
from solver_core.model.layer import COLUMNS, Layer
from solver_core.problems import HEADER, Findings, Place
from solver_core.schema import CLOSED, COST_MATRICES, DISTANCES, FORWARD, REVERSE
from solver_core.wording import listed, quoted

_FAR_KM = 500
_NEVER_THIS_FAR_SOUTH, _NEVER_THIS_FAR_NORTH = -58, 72


def raise_doubts(inputs: Inputs, layers: Sequence[Layer], findings: Findings) -> None:
    _swapped_coordinates(inputs, findings)
    _facilities_without_lanes(inputs, layers, findings)
    _unused_figures(inputs, layers, findings)
    _shared_ids(inputs, findings)


def _swapped_coordinates(inputs: Inputs, findings: Findings) -> None:
    """A place far from the rest, that would lie among them with its coordinates swapped."""
    north, east = node_numbers(inputs, "latitude"), node_numbers(inputs, "longitude")
    located = np.flatnonzero(~np.isnan(north))
    if len(located) < 3:
        return
    north, east = north[located], east[located]
    centre = (np.median(north), np.median(east))
    away, swapped_away = great_circle(north, east, *centre), great_circle(east, north, *centre)
    stray = (away > max(_FAR_KM, 4 * np.median(away))) & (swapped_away < away / 4)
    if not _NEVER_THIS_FAR_SOUTH < centre[0] < _NEVER_THIS_FAR_NORTH:
        stray = ~stray  # most of the network is in the polar ice
    suspects = located[stray & (np.abs(east) <= 90)].tolist()
    if suspects:
        findings.warn(
            inputs.node_place(suspects[0], "latitude"),
            "Latitude and Longitude look swapped for "
            f"{listed(inputs.directory.names[node] for node in suspects)}.",
            "Check them against the map.",
        )


def _shared_ids(inputs: Inputs, findings: Findings) -> None:
    """A lane to a town with a customer and a site of another type could be meant for either."""
    directory = inputs.directory
    for rule in sorted(inputs.rules, key=lambda rule: rule.row):
        site, customer, key = (
            (rule.origin, rule.destination, "to")
            if rule.flow == FORWARD
            else (rule.destination, rule.origin, "from")
        )
        if isinstance(customer, str) or customer < directory.facility_count:
            continue
        twin = directory.facilities.get(id_key(directory.ids[customer]))
        kind = site if isinstance(site, str) else directory.types[site]
        if twin is not None and directory.types[twin] != kind:
            findings.warn(
                inputs.costs.place(rule.row, key),
                f"{quoted(directory.ids[customer])} is both a facility and a customer. Here, and "
                "in rows like this, it means the customer.",
                "If you mean the facility, give it an ID of its own.",
            )
            return


def _facilities_without_lanes(inputs: Inputs, layers: Sequence[Layer], findings: Findings) -> None:
    count = len(inputs.facilities)
    useful = np.any([layer.reaches[:, count:].any(axis=1) for layer in layers], axis=0)
    supplied = np.any(
        [
            (layer.max_net > 0) | layer.reaches[layer.max_net > 0, :count].any(axis=0)
            for layer in layers
        ],
        axis=0,
    )
    for index, (row, site) in enumerate(inputs.facilities.records.items()):
        if site["status"] != CLOSED and not (useful[index] and supplied[index]):
            findings.warn(
                inputs.facilities.place(row, "id"),
                f"No lane joins {quoted(site['name'])} to a "
                f"{'plant' if useful[index] else 'customer'}, so nothing can pass through it.",
                "Give it lanes in Costs, or check Max distance.",
            )


def _unused_figures(inputs: Inputs, layers: Sequence[Layer], findings: Findings) -> None:
    def unused(place: Place, what: str, why: str) -> None:
        findings.warn(place, f"{what} has no effect: {why}.", "Complete the inputs, or clear it.")

    sites, settings = inputs.facilities, inputs.settings
    for layer in layers:
        columns = COLUMNS[layer.flow]
        rules = [rule for rule in inputs.rules if rule.flow == layer.flow]
        if not layer.need.any():
            why = f"no customer has {inputs.customers.table[columns.need].name}"
            for key in (columns.handling, *(["recovery_value"] if layer.flow == REVERSE else [])):
                if any(sites.column(key)):
                    unused(sites.place(HEADER, key), sites.table[key].name, why)
            if rules:
                unused(inputs.costs.place(rules[0].row, "flow"), f"The {layer.flow} flow", why)
            if not np.isnan(inputs.prices[layer.flow]).all():
                unused(Place(COST_MATRICES[layer.flow], HEADER), COST_MATRICES[layer.flow], why)
        elif (
            len(layer.lanes)
            and not np.isnan(inputs.prices[layer.flow][layer.lanes.site, layer.lanes.end]).any()
        ):
            for key in ("rate", "unit_cost"):
                if row := next(([rule.row] for rule in rules if rule.terms.get(key)), None):
                    why = f"{COST_MATRICES[layer.flow]} prices every lane"
                    unused(inputs.costs.place(row[0], key), inputs.costs.table[key].name, why)
    if settings.co2_price and not any(layer.lanes.co2.any() for layer in layers):
        unused(settings.place("co2_price"), "CO2 price", "no lane has a CO2 figure in Costs")
    by_distance = any(rule.terms.keys() & {"rate", "max_distance", "co2"} for rule in inputs.rules)
    if (
        not by_distance
        and not np.isnan(inputs.distances_out).all()
        and COST_MATRICES[FORWARD] not in inputs.given
    ):
        unused(Place(DISTANCES, HEADER), DISTANCES, "no row of Costs has a Rate")
