"""A design storm: its table and plot, and its files for SWMM and as CSV."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.analyses.idf.storms import PATTERNS
from pyhydro.base.arguments import Array
from pyhydro.base.axes import LINE, finish
from pyhydro.base.messages import figure
from pyhydro.records.durations import HOUR, in_words
from pyhydro.report.document import LOW, Attachment, Picture, Section
from pyhydro.report.formatting import csv_text, in_form, number, significant, with_unit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

#: A longer storm is left to its files.
_MOST_ROWS = 72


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

    def _draw(self, ax: Axes) -> Axes:
        ax.stairs(self.depths, self.step * np.arange(len(self.depths) + 1), color=LINE, fill=True)
        return finish(ax, "", "Minutes", f"Depth in {in_words(self.step)} ({self.unit})")

    def section(self) -> Section:
        table = [["From (min)", "To", with_unit("Depth", self.unit)]]
        for start, depth in zip(self.starts, self.depths, strict=True):
            table.append(
                [significant(start, 6), significant(start + self.step, 6), in_form(depth, ".3f")]
            )
        if len(self.depths) > _MOST_ROWS:
            table = [table[0], table[1 + int(self.depths.argmax())]]
        aside = self.in_words + ("" if len(table) > 2 else " The table has its wettest step.")
        return Section(
            "The design storm", table, aside, [Picture("Its hyetograph.", self._draw, LOW)], 0
        )
