"""Design storms: the rain of each step, and its files for SWMM and as CSV."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, choice
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_note
from pyhydro.base.messages import figure
from pyhydro.base.wording import named, option
from pyhydro.records.durations import HOUR, in_words, whole_seconds_in
from pyhydro.report.document import Attachment
from pyhydro.report.formatting import csv_text, number, with_unit

if TYPE_CHECKING:
    import pandas as pd

#: A function that gives the depth over each of some durations, at one return period.
DepthCurve = Callable[[Array], Array]
PATTERNS = {"alternating": "alternating block", "chicago": "Chicago", "euler2": "Euler type II"}
_OTHER_NAMES = {
    "alternatingblock": "alternating",
    "block": "alternating",
    "euler": "euler2",
    "eulerii": "euler2",
    "eulertypeii": "euler2",
}
#: In Euler's type II, the largest block starts after so many tenths of the duration.
_EULER_PEAK_TENTHS = 3
#: A Chicago storm peaks at this share of its duration, unless the user gives another.
USUAL_PEAK = 0.4
#: A peak within this share of a step before its start is on that edge but for rounding.
_ON_THE_EDGE = 1e-9
#: A negative block under this share of the storm's depth is zero but for rounding.
_ZERO_BLOCK = 1e-6
_SECONDS_IN_A_MINUTE = 60


def check_pattern(name: object) -> str:
    """Return the key of the pattern that has this name, in any usual spelling."""
    letters = re.sub(r"[ _-]", "", str(name).lower())
    return choice(_OTHER_NAMES.get(letters, letters), "pattern", PATTERNS)


def _alternating_places(count: int) -> Integers:
    """Return the place of each block, from the largest: the middle, then right and left in turn."""
    ranks = np.arange(count)
    middle = (count - 1) // 2
    distances = (ranks + 1) // 2
    goes_right = ranks % 2 == 1
    return np.where(goes_right, middle + distances, middle - distances)


def _euler_places(count: int) -> Integers:
    """Return the place of each block, from the largest, as in DWA-A 118.

    They run from the peak backwards to the start, and then on from the peak to the end.
    """
    peak = _EULER_PEAK_TENTHS * count // 10
    up_to_peak = np.arange(peak + 1)
    after_peak = np.arange(peak + 1, count)
    return np.concatenate([up_to_peak[::-1], after_peak])


def _chicago_depths(depth_over: DepthCurve, step: float, count: int, peak: float) -> Array:
    """Return the depths of so many steps, after Keifer and Chu (1957).

    Every window that the peak divides as it does the storm holds the depth of its own duration. So
    the peak is moved within its step, until that step is such a window and holds the whole burst.
    """
    before = min(int(peak * count + _ON_THE_EDGE), count - 1)
    after = count - 1 - before
    burst = depth_over(np.array([step]))
    sides = []
    for steps in (before, after):
        share = steps / max(count - 1, 1)
        windows = np.linspace(step, step * count, steps + 1)
        sides.append(share * np.diff(depth_over(windows)))
    rising, falling = sides
    return np.concatenate([rising[::-1], burst, falling])


def storm_depths(
    depth_over: DepthCurve, step: float, count: int, pattern: str, peak: float
) -> Array:
    """Return the depths of so many steps, which add up to the depth over the whole duration."""
    edges = np.linspace(0, step * count, count + 1)
    if pattern == "chicago":
        depths = _chicago_depths(depth_over, step, count, peak)
    else:
        blocks = np.diff(depth_over(edges[1:]), prepend=0)
        places = _alternating_places(count) if pattern == "alternating" else _euler_places(count)
        depths = np.empty(count)
        depths[places] = np.sort(blocks)[::-1]
    if depths.min() < -_ZERO_BLOCK * depths.sum():
        raise DataError(
            "at this return period the depth falls with duration, so it makes no storm; use "
            f"{option('model', 'scaling')}, or a longer return period"
        )
    return np.maximum(depths, 0)


def notes_on_peak(depths: Array, step: float, pattern: str, peak: float) -> list[str]:
    """Return a note on the step that holds a Chicago storm's peak, or on a needless `peak`."""
    if pattern == "chicago":
        start = step * depths.argmax()
        return [
            f"The storm's peak, at {peak:g} of its duration, was put whole into the step from "
            f"{start:g} to {start + step:g} min."
        ]
    if peak == USUAL_PEAK:
        return []
    return [idle_note("peak", f"the storm is not {option('pattern', 'chicago')}")]


def notes_without_storm(pattern: str, peak: float, design: bool) -> list[str]:
    """Return a note for each option that shapes a storm, where none was asked for."""
    given = {
        "pattern": check_pattern(pattern) != "alternating",
        "peak": peak != USUAL_PEAK,
        "design": design,
    }
    reason = f"it shapes a design storm, and {named('storm')} was not given"
    return [idle_note(name, reason) for name, is_given in given.items() if is_given]


def _clock_time(elapsed_minutes: float) -> str:
    """Return a time such as "1:05", with seconds only where it has them."""
    whole_seconds = round(_SECONDS_IN_A_MINUTE * elapsed_minutes)
    whole_minutes, seconds = divmod(whole_seconds, _SECONDS_IN_A_MINUTE)
    hours, minutes = divmod(whole_minutes, HOUR)
    return f"{hours}:{minutes:02}:{seconds:02}" if seconds else f"{hours}:{minutes:02}"


def _six_digits(value: float) -> str:
    """Return a number with six significant digits, and no exponent."""
    return np.format_float_positional(value, precision=6, fractional=False, trim="0")


class Storm(NamedTuple):
    """A design storm: the depth of each step, and what it was made from."""

    depths: Array
    #: The length of a step, in minutes.
    step: float
    period: float
    pattern: str
    unit: str
    climate_factor: float
    from_design_depths: bool
    #: What became of the peak that was asked for.
    notes: list[str]

    @property
    def starts(self) -> Array:
        """The minute at which each step starts."""
        return np.asarray(self.step * np.arange(len(self.depths)))

    @property
    def in_words(self) -> str:
        """Two sentences that say what the storm is."""
        uplift = ""
        if self.climate_factor != 1:
            uplift = f", with a climate factor of {self.climate_factor:g}"
        duration = in_words(self.step * len(self.depths))
        basis = "design" if self.from_design_depths else "estimated"
        return (
            f"The {figure(self.period, 4)}-year {PATTERNS[self.pattern]} storm has "
            f"{number(self.depths.sum())} {self.unit} in {duration}{uplift}. "
            f"It is made from the {basis} depths."
        )

    def to_series(self) -> pd.Series:
        """Return the depths by the minute at which each step starts."""
        import pandas as pd

        starts = self.starts if self.step % 1 else self.starts.astype(int)
        series = pd.Series(self.depths, pd.Index(starts, name="minute"), name="depth")
        series.attrs["units"] = self.unit
        if self.notes:
            series.attrs["notes"] = " ".join(self.notes)
        return series

    def swmm(self, file_name: str) -> str:
        """Return a time series file of SWMM, which times each depth at the start of its step."""
        whole_seconds_in(self.step, "step")
        one_line = " ".join(os.path.basename(file_name).splitlines())
        depth_unit, system = ("mm", "metric") if self.unit == "mm" else ("inches", "US")
        lines = [
            f";{self.in_words}",
            ";This is a TIMESERIES file, which a rain gage cannot take as its own FILE. Add these",
            ";lines to the model, under [RAINGAGES] and under [TIMESERIES]:",
            f";  Gage1 VOLUME {_clock_time(self.step)} 1.0 TIMESERIES Storm1",
            f';  Storm1 FILE "{one_line}"',
            f";The depths are in {depth_unit}, so the model's flow units must be {system}.",
            *(
                f"{_clock_time(start)} {_six_digits(depth)}"
                for start, depth in zip(self.starts, self.depths, strict=True)
            ),
        ]
        return "\n".join(lines) + "\n"

    def csv(self) -> str:
        """Return the text of a CSV file, which times each depth at the end of its step."""
        heading = [
            "end (min)",
            with_unit("depth", self.unit),
            with_unit("intensity", f"{self.unit}/h"),
        ]
        rows = [
            [f"{end:g}", _six_digits(depth), _six_digits(depth * HOUR / self.step)]
            for end, depth in zip(self.starts + self.step, self.depths, strict=True)
        ]
        return csv_text([heading, *rows]) + "\n"

    def attachments(self) -> dict[str, Attachment]:
        """Return the storm's files, by the option that writes each."""
        return {
            "swmm": Attachment("Storm for SWMM", ".dat", lambda name: {name: self.swmm(name)}),
            "storm_csv": Attachment("Storm as CSV", ".csv", lambda name: {name: self.csv()}),
        }

    def data(self) -> dict[str, Any]:
        """Return the storm as plain data, for JSON."""
        return {
            "return_period": self.period,
            "pattern": self.pattern,
            "step": self.step,
            "of_design_depths": self.from_design_depths,
            "depths": self.depths,
        }
