"""Notices a whole network whose Latitude and Longitude are swapped, by its lying in the sea."""

import numpy as np

from solver_core import Network, Problem
from solver_core.model.lanes import node_numbers
from workbook.map.outlines import on_land

_SAMPLE = 12


def swapped_into_the_sea(network: Network) -> list[Problem]:
    north, east = (node_numbers(network.inputs, key) for key in ("latitude", "longitude"))
    nodes = np.flatnonzero(np.abs(east) <= 90)
    nodes = nodes[:: max(len(nodes) // _SAMPLE, 1)]
    if len(nodes) < 3 or on_land(east[nodes], north[nodes]).mean() > 0.5:
        return []
    if on_land(north[nodes], east[nodes]).mean() < 0.8:
        return []
    cause = "Latitude and Longitude look swapped: as they stand, most places lie in the sea."
    return [Problem(network.inputs.node_place(int(nodes[0]), "latitude"), cause, "Check the map.")]
