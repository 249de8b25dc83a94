"""A layout on Matplotlib axes."""

from __future__ import annotations

import math

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ._layout import Layout
from ._library import Array


def _plane(points: Array) -> Array:
    return points[:, :2] if points.shape[1] > 1 else np.pad(points, ((0, 0), (0, 1)))


def _draw_links(layout: Layout, ax: Axes) -> None:
    """A link has the colour of its component, or grey if it exists, and grows with its flow."""
    vertices, counts = layout.courses
    links = layout.links
    colours = np.array(pyplot.get_cmap("tab10")(links["component"] % 10))
    colours[links["existing"]] = (0.6, 0.6, 0.6, 1)
    widths = 0.7 + 2.3 * np.sqrt(links["flow"] / (links["flow"].max(initial=0) or 1))
    lines = np.split(_plane(vertices), np.cumsum(counts))[:-1]
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=widths, capstyle="round"))


def _draw_sites(layout: Layout, ax: Axes) -> None:
    """Closed supplies and unserved demands are hollow."""
    sites = layout.sites
    points = _plane(np.column_stack([sites[axis] for axis in layout.axes]))
    supply, demand = sites["role"] == "supply", sites["role"] == "demand"
    area = min(25, 5000 / max(1, int((supply | demand).sum())))
    for label, chosen, marker, edge, face in (
        ("demand", demand & sites["served"], "o", "0.15", "0.15"),
        ("unserved", demand & ~sites["served"], "o", "0.5", "none"),
        ("supply", supply & sites["open"], "s", "tab:red", "tab:red"),
        ("closed", supply & ~sites["open"], "s", "tab:red", "none"),
    ):
        if chosen.any():
            x, y = points[chosen].T
            size = area * (2 if marker == "s" else 1)
            ax.scatter(
                x, y, size, marker=marker, edgecolors=edge, facecolors=face, label=label, zorder=3
            )
    in_degrees = layout.axes[0] == "lon"
    ax.set_aspect(1 / max(0.05, math.cos(math.radians(points[:, 1].mean()))) if in_degrees else 1)


def plot(layout: Layout, ax: Axes | None) -> Axes:
    ax = ax or pyplot.subplots()[1]
    _draw_links(layout, ax)
    _draw_sites(layout, ax)
    ax.autoscale_view()
    return ax
