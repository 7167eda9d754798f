"""Our Bulletin 17C against PeakFQ 7.5.1's answers, which include the Bulletin's seven examples."""

import json
from collections.abc import Iterator
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from pyhydro.analyses.bulletin17c.api import bulletin17c
from pyhydro.analyses.bulletin17c.perception import COLUMNS
from pyhydro.base.messages import collected
from pyhydro.base.tabular import frame

#: Absolute for the count and the moments, and relative for the flows.
TOLERANCES = {"low_outliers": 0, "mean": 1e-4, "sd": 1e-4, "skew": 1e-3}
TOLERANCES |= {"quantiles": 1e-3, "lower": 1e-2, "upper": 1e-2}


class Agreement(NamedTuple):
    name: str
    #: The worst difference in each quantity.
    differences: dict[str, float]

    @property
    def within(self) -> bool:
        return all(self.differences[key] <= most for key, most in TOLERANCES.items())


def table_of(case: dict[str, Any]) -> Any:
    rows = {
        year: [*(np.inf if value is None else value for value in values), year in case["historic"]]
        for years, *values in case["years"]
        for year in range(np.min(years), np.max(years) + 1)
    }
    return frame(list(rows.values()), index=list(rows), columns=COLUMNS)


def agreement(case: dict[str, Any]) -> Agreement:
    theirs = case["expected"]
    with collected():
        fit = bulletin17c(table_of(case), case["regional_skew"], case["regional_skew_mse"])
        levels = fit.return_level(1 / np.array(theirs["aep"]), theirs["confidence_level"])
    ours = {"low_outliers": fit.low_outliers, **fit.params}
    differences = {key: abs(value - theirs[key]) for key, value in ours.items()}
    # PeakFQ's routines give a flow where the river is dry, which its report then omits.
    printed = levels.estimate > 0
    for key, flows in (
        ("quantiles", levels.estimate),
        ("lower", levels.lower),
        ("upper", levels.upper),
    ):
        differences[key] = float(np.abs(flows / theirs[key] - 1)[printed].max())
    return Agreement(case["name"], differences)


def cases() -> list[dict[str, Any]]:
    file = resources.files("pyhydro.legacy") / "reference_outputs" / "bulletin17c.json"
    return list(json.loads(file.read_text(encoding="utf-8")))


def agreements() -> Iterator[Agreement]:
    return map(agreement, cases())
