"""Rebuilds countries.npz from Natural Earth's 1:10m countries, as npm's world-atlas 2 packs them.

python -m workbook.map.pack_outlines node_modules/world-atlas/countries-10m.json
"""

import json
import sys
from pathlib import Path

import numpy as np

from workbook.map.outlines import OUTLINES, STEPS_PER_DEGREE


def pack(topojson: Path) -> None:
    world = json.loads(topojson.read_text(encoding="utf-8"))
    scale, shift = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in world["arcs"]]
    rings = []
    for country in world["objects"]["countries"]["geometries"]:
        for polygon in [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]:
            ring = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in polygon[0]])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)  # Russia and Fiji cross the date line
            points = np.round(ring * STEPS_PER_DEGREE).astype(np.int32)
            points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
            if len(points) > 3:
                rings.append(points)
    rings.sort(key=lambda ring: -np.ptp(ring, axis=0).astype(float).prod())  # enclaves on top
    steps = np.diff(np.concatenate(rings), axis=0, prepend=[[0, 0]]).astype(np.int32)
    np.savez_compressed(OUTLINES, steps=steps.T.copy(), lengths=[len(ring) for ring in rings])


if __name__ == "__main__":
    pack(Path(sys.argv[1]))
