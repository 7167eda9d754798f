"""Levels at several stations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.tabular import frame
from pyhydro.inference.intervals import Interval

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class RegionalInterval(Interval):
    """An Interval that may have `stations` on its first axis, with a root mean square error."""

    rmse: Any = np.nan
    stations: Any = None

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        if self.stations is None:
            return super().to_frame().assign(rmse=np.ravel(self.rmse))
        labels = [pd.Index(self.stations, tupleize_cols=False), np.ravel(self.at)]
        index = pd.MultiIndex.from_product(labels, names=["station", self._subject])
        return frame(
            {n: np.ravel(getattr(self, n)) for n in ("estimate", "lower", "upper")}, index=index
        )
