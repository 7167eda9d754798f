"""Our Bulletin 17C against PeakFQ 7.5.1's answers, which include the Bulletin's seven examples."""

from __future__ import annotations

import json
from collections.abc import Iterator
from importlib import resources
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.analyses.bulletin17c.api import bulletin17c
from pyhydro.analyses.bulletin17c.perception import COLUMNS
from pyhydro.base.messages import collected
from pyhydro.base.tabular import frame

if TYPE_CHECKING:
    import pandas as pd

#: The tolerances are absolute for the count and the moments, and relative for the flows.
TOLERANCES = {
    "low_outliers": 0,
    "mean": 1e-4,
    "sd": 1e-4,
    "skew": 1e-3,
    "quantiles": 1e-3,
    "lower": 1e-2,
    "upper": 1e-2,
}


class Agreement(NamedTuple):
    """How far one study lies from PeakFQ's."""

    name: str
    #: The worst difference in each quantity.
    differences: dict[str, float]

    @property
    def within(self) -> bool:
        """Whether every difference is within its tolerance."""
        return all(self.differences[key] <= most for key, most in TOLERANCES.items())


def table_of(case: dict[str, Any]) -> pd.DataFrame:
    """Return a case's table of flow intervals, with a row for each year of each run of years."""
    rows = {}
    for years, *stored_bounds in case["years"]:
        bounds = [np.inf if bound is None else bound for bound in stored_bounds]
        for year in range(np.min(years), np.max(years) + 1):
            rows[year] = [*bounds, year in case["historic"]]
    return frame(list(rows.values()), index=list(rows), columns=COLUMNS)


def agreement(case: dict[str, Any]) -> Agreement:
    """Run one case, and return its differences from PeakFQ's answers."""
    expected = case["expected"]
    with collected():
        study = bulletin17c(table_of(case), case["regional_skew"], case["regional_skew_mse"])
        levels = study.return_level(1 / np.array(expected["aep"]), expected["confidence_level"])
    estimates = {"low_outliers": study.low_outliers, **study.params}
    differences = {key: abs(value - expected[key]) for key, value in estimates.items()}
    # PeakFQ's routines give a flow where the river is dry, which its report then omits.
    is_printed = levels.estimate > 0
    curves = {"quantiles": levels.estimate, "lower": levels.lower, "upper": levels.upper}
    for key, flows in curves.items():
        relative_errors = np.abs(flows / expected[key] - 1)
        differences[key] = float(relative_errors[is_printed].max())
    return Agreement(case["name"], differences)


def cases() -> list[dict[str, Any]]:
    """Return the cases that come with the package, each with PeakFQ's answers."""
    file = resources.files("pyhydro.legacy") / "reference_outputs" / "bulletin17c.json"
    return list(json.loads(file.read_text(encoding="utf-8")))


def agreements() -> Iterator[Agreement]:
    """Return the agreement of each case. Each is run as it is reached."""
    return map(agreement, cases())
