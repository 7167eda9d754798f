"""What every plot shares: its axes, its colours and its labels, which are plain text."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyhydro.base.messages import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LINE = "#1f5f99"
POINTS = "#222222"
ACCENT = "#c4501b"


def new_axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    return ax


def finish(ax: Axes, title: str, x_label: str, y_label: str, **legend: Any) -> Axes:
    for setter, text in ((ax.set_title, title), (ax.set_xlabel, x_label), (ax.set_ylabel, y_label)):
        setter(printable(text), parse_math=False)
    ax.grid(color="#e2e2e2", linewidth=0.6)
    ax.set_axisbelow(True)
    if ax.get_legend_handles_labels()[0]:
        for label in ax.legend(fontsize="small", framealpha=0.9, **legend).get_texts():
            label.set_parse_math(False)
    return ax
