"""Country outlines, from Natural Earth (public domain)."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

OUTLINES = Path(__file__).with_name("countries.npz")
STEPS_PER_DEGREE = 200
_STEPS_ACROSS_A_MAP = 1200


Points = NDArray[np.float64]


@cache
def _rings() -> tuple[list[Points], Points, Points]:
    """Each ring of longitude and latitude, and the corners of the box around each."""
    with np.load(OUTLINES) as packed:
        points = np.cumsum(packed["steps"], axis=1).T / STEPS_PER_DEGREE
        starts = np.r_[0, np.cumsum(packed["lengths"])[:-1]]
    lows, highs = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    return np.split(points, starts[1:]), lows, highs


def on_land(longitudes: Points, latitudes: Points) -> NDArray[np.bool_]:
    """A line due east from a point inside a ring crosses the ring an odd number of times."""
    rings, lows, highs = _rings()

    def is_inside(ring: Points, point: Points) -> bool:
        (x, y), above = (ring - point).T, ring[:, 1] > point[1]
        at = np.flatnonzero(above[1:] != above[:-1])
        return bool((x[at] - y[at] * (x[at + 1] - x[at]) / (y[at + 1] - y[at]) > 0).sum() % 2)

    return np.array(
        [
            any(
                is_inside(rings[n], point)
                for n in np.flatnonzero(((lows <= point) & (point <= highs)).all(axis=1))
            )
            for point in np.column_stack([longitudes, latitudes])
        ]
    )


def outlines_within(west: float, south: float, east: float, north: float) -> list[Points]:
    """The rings that touch a window, no finer than its picture can show."""
    all_rings, lows, highs = _rings()
    grain = (east - west) / _STEPS_ACROSS_A_MAP
    large = (highs - lows).max(axis=1) > 3 * grain
    corners = np.array([[west, south], [east, north]])
    frame = corners + np.array([[-1], [1]]) * 20 * grain
    rings = []
    for turn in ([-360, 0], [0, 0], [360, 0]):
        touches = ((highs + turn >= corners[0]) & (lows + turn <= corners[1])).all(axis=1)
        for index in np.flatnonzero(touches & large):
            ring = np.clip(all_rings[index] + turn, *frame)
            moves = np.diff(np.round(ring / grain), axis=0).any(axis=1)
            rings.append(ring[np.r_[True, moves]])
    return rings
