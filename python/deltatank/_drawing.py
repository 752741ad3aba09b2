"""Routes as SVG."""

from __future__ import annotations

import html

import numpy as np

from ._instance import Floats

_SIDE, _MARGIN, _TITLE = 420, 10, 24
# Okabe and Ito's, which the colour-blind can tell apart.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]


def draw(coords: Floats, routes: list[list[int]], title: str, closed: bool) -> str:
    extent = float(np.ptp(coords, axis=0).max()) or 1.0
    scaled = (coords - coords.min(axis=0)) * (_SIDE - 2 * _MARGIN) / extent + _MARGIN
    places = [(round(x, 1), round(_TITLE + _SIDE - y, 1)) for x, y in scaled.tolist()]
    shapes = [f'<text x="{_MARGIN}" y="{_TITLE - 6}" font-family="sans-serif" font-size="14">{html.escape(title)}</text>']
    for k, route in enumerate(routes):
        stops = [0, *route, 0] if closed else [0, *route]
        points = " ".join(f"{places[v][0]},{places[v][1]}" for v in stops)
        shapes.append(f'<polyline points="{points}" fill="none" stroke="{_COLOURS[k % len(_COLOURS)]}"/>')
    radius = 2.5 if len(places) < 500 else 1
    shapes += [f'<circle cx="{x}" cy="{y}" r="{radius}" fill="#444"/>' for x, y in places[1:]]
    shapes.append(f'<rect x="{places[0][0] - 5}" y="{places[0][1] - 5}" width="10" height="10"/>')
    frame = f'<svg xmlns="http://www.w3.org/2000/svg" width="{_SIDE}" height="{_SIDE + _TITLE}">'
    return "\n".join([frame, '<rect width="100%" height="100%" fill="white"/>', *shapes, "</svg>"])
