"""What every model of IDF curves gives, and how that is shown."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.tabular import frame
from pyhydro.inference.intervals import Interval

if TYPE_CHECKING:
    import pandas as pd


class Curves(Protocol):
    """Durations are in minutes, and q is the annual exceedance probability. The arguments are flat
    and of one length. Limits come as two rows."""

    #: The method behind the limits.
    uncertainty: str

    def depths(self, minutes: Array, q: Array) -> Array: ...

    def depth_limits(self, minutes: Array, q: Array, level: float) -> Array: ...

    def chances(self, minutes: Array, depths: Array) -> Array: ...

    def chance_limits(self, minutes: Array, depths: Array, level: float) -> Array: ...


@dataclass(frozen=True, eq=False, repr=False)
class DurationInterval(Interval):
    """An Interval whose first axis runs along its `durations`, in minutes."""

    durations: Any = np.nan

    def to_frame(self) -> pd.DataFrame:
        shape = np.shape(self.estimate)
        across = len(shape) - np.ndim(self.durations)
        durations = np.reshape(self.durations, np.shape(self.durations) + (1,) * across)
        keys = {"duration": durations, self._subject: self.at}
        columns = {name: np.broadcast_to(key, shape).ravel() for name, key in keys.items()}
        columns |= {name: np.ravel(getattr(self, name)) for name in ("estimate", "lower", "upper")}
        return frame(columns).set_index(list(keys))
