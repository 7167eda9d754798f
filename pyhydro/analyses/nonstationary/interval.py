"""Levels at stated covariates."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Numbers
from pyhydro.base.tabular import frame
from pyhydro.inference.intervals import Interval

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class ConditionalInterval(Interval):
    """An Interval at stated `covariates`, with a standard error. If they are sequences, they run
    along the first axis."""

    standard_error: Any = np.nan
    covariates: dict[str, Array] = field(default_factory=dict)
    #: For a lifetime level, the length of the life.
    years: int | None = None

    def to_frame(self) -> pd.DataFrame:
        names = ("estimate", "lower", "upper", "standard_error")
        at = np.ravel(self.at)
        rows = np.size(self.estimate) // max(len(at), 1)
        columns = {n: np.repeat(v, len(at)) for n, v in self.covariates.items() if len(v) == rows}
        columns |= {name: np.ravel(getattr(self, name)) for name in names}
        if self.years is not None:
            columns["years"] = np.full(len(at), self.years)
        return frame(columns, index=np.tile(at, rows)).rename_axis(self._subject)


class Lifetime(NamedTuple):
    first: int
    last: int
    level: ConditionalInterval
    #: The covariates that keep one value, for want of a scenario.
    held: dict[str, Numbers]
