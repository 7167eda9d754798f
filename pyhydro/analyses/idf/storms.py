"""Design storms: the rain of each step, and its files for SWMM and as CSV."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, choice
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.records.durations import HOUR, in_words
from pyhydro.report.document import Attachment
from pyhydro.report.formatting import csv_text, number, with_unit

if TYPE_CHECKING:
    import pandas as pd

DepthOver = Callable[[Array], Array]
PATTERNS = {"alternating": "alternating block", "chicago": "Chicago", "euler2": "Euler type II"}
_OTHER_NAMES = {
    "alternatingblock": "alternating",
    "block": "alternating",
    "euler": "euler2",
    "eulerii": "euler2",
    "eulertypeii": "euler2",
}


def pattern_named(name: object) -> str:
    plain = re.sub(r"[ _-]", "", str(name).lower())
    return choice(_OTHER_NAMES.get(plain, plain), "pattern", PATTERNS)


def _alternating(count: int) -> np.ndarray:
    """The place of each block, from the largest: the middle, then right and left in turn."""
    ranks = np.arange(count)
    return np.asarray((count - 1) // 2 + np.where(ranks % 2, (ranks + 1) // 2, -ranks // 2))


def _euler(count: int) -> np.ndarray:
    """DWA-A 118: from 0.3 of the duration backwards to the start, and then on to the end."""
    peak = 3 * count // 10
    return np.concatenate([np.arange(peak, -1, -1), np.arange(peak + 1, count)])


def _chicago(depth_over: DepthOver, edges: Array, peak: float) -> Array:
    """Keifer and Chu (1957): every window about the peak holds the depth of its own duration."""
    from_peak = edges - peak * edges[-1]
    share = np.where(from_peak < 0, -peak, 1 - peak)
    windows = from_peak / share
    reached = windows > 1e-9 * edges[-1]
    mass = np.zeros(len(edges))
    mass[reached] = share[reached] * depth_over(windows[reached])
    return np.diff(mass)


def storm_depths(
    depth_over: DepthOver, step: float, count: int, pattern: str, peak: float
) -> Array:
    """They add up to the depth over the whole duration."""
    edges = np.linspace(0, step * count, count + 1)
    if pattern == "chicago":
        depths = _chicago(depth_over, edges, peak)
    else:
        depths = np.empty(count)
        places = _alternating(count) if pattern == "alternating" else _euler(count)
        depths[places] = np.sort(np.diff(depth_over(edges[1:]), prepend=0))[::-1]
    if depths.min() < -1e-6 * depths.sum():
        raise DataError(
            "at this return period the depth falls with duration, so it makes no storm; use the "
            "scaling model, or a longer return period"
        )
    return np.maximum(depths, 0)


def _clock(minutes: float) -> str:
    hours, seconds = divmod(round(60 * minutes), 3600)
    return f"{hours}:{seconds // 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")


class Storm(NamedTuple):
    depths: Array
    step: float
    period: float
    pattern: str
    unit: str
    climate_factor: float
    of_design_depths: bool

    @property
    def starts(self) -> Array:
        return np.asarray(self.step * np.arange(len(self.depths)))

    @property
    def in_words(self) -> str:
        uplift = (
            ""
            if self.climate_factor == 1
            else f", with a climate factor of {self.climate_factor:g}"
        )
        return (
            f"The {figure(self.period, 4)}-year {PATTERNS[self.pattern]} storm has "
            f"{number(self.depths.sum())} {self.unit} in {in_words(self.step * len(self.depths))}"
            f"{uplift}. It is made from the {'design' if self.of_design_depths else 'estimated'} "
            "depths."
        )

    def to_series(self) -> pd.Series:
        import pandas as pd

        starts = self.starts if self.step % 1 else self.starts.astype(int)
        series = pd.Series(self.depths, pd.Index(starts, name="minute"), name="depth")
        series.attrs["units"] = self.unit
        return series

    def swmm(self) -> str:
        """A time series file, in which each depth is timed at the start of its step."""
        system = "metric" if self.unit == "mm" else "US"
        lines = [
            f";{self.in_words}",
            f";Give the rain gage the format VOLUME and the interval {_clock(self.step)}.",
            f";The values are in {self.unit}, so the model's flow units must be {system}.",
            *(
                f"{_clock(start)} {depth:.4f}"
                for start, depth in zip(self.starts, self.depths, strict=True)
            ),
        ]
        return "\n".join(lines) + "\n"

    def csv(self) -> str:
        """Each depth is timed at the end of its step."""
        heading = [
            "end (min)",
            with_unit("depth", self.unit),
            with_unit("intensity", f"{self.unit}/h"),
        ]
        rows = [
            [f"{end:g}", f"{depth:.4f}", f"{depth * HOUR / self.step:.4f}"]
            for end, depth in zip(self.starts + self.step, self.depths, strict=True)
        ]
        return csv_text([heading, *rows]) + "\n"

    def attachments(self) -> dict[str, Attachment]:
        return {
            "swmm": Attachment("Storm for SWMM", ".dat", lambda name: {name: self.swmm()}),
            "storm_csv": Attachment("Storm as CSV", ".csv", lambda name: {name: self.csv()}),
        }

    def data(self) -> dict[str, Any]:
        return {
            "return_period": self.period,
            "pattern": self.pattern,
            "step": self.step,
            "of_design_depths": self.of_design_depths,
            "depths": self.depths,
        }
