"""Country outlines, from Natural Earth (public domain)."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

OUTLINES = Path(__file__).with_name("countries.npz")
STEPS_PER_DEGREE = 200
_STEPS_ACROSS_A_MAP = 1200


def outlines_within(
    west: float, south: float, east: float, north: float
) -> list[NDArray[np.float64]]:
    """Rings of longitude and latitude that touch a window, no finer than its picture can show."""
    with np.load(OUTLINES) as packed:
        points = np.cumsum(packed["steps"], axis=1).T / STEPS_PER_DEGREE
        ends = np.cumsum(packed["lengths"])
    starts = np.r_[0, ends[:-1]]
    lows, highs = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    grain = (east - west) / _STEPS_ACROSS_A_MAP
    large = (highs - lows).max(axis=1) > 3 * grain
    corners = np.array([[west, south], [east, north]])
    frame = corners + np.array([[-1], [1]]) * 20 * grain
    rings = []
    for turn in ([-360, 0], [0, 0], [360, 0]):
        touches = ((highs + turn >= corners[0]) & (lows + turn <= corners[1])).all(axis=1)
        for index in np.flatnonzero(touches & large):
            ring = np.clip(points[starts[index] : ends[index]] + turn, *frame)
            moves = np.diff(np.round(ring / grain), axis=0).any(axis=1)
            rings.append(ring[np.r_[True, moves]])
    return rings
