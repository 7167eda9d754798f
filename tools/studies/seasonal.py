"""Floods of melt and rain: how well one distribution does, and how well two."""

import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import optimize, stats

import pyhydro as ph

RECORDS = 400
MELT = stats.gumbel_r(100, 12)
RAIN = stats.genextreme(-0.1, 50, 35)


def _exceedance(level: float) -> float:
    return float(1 - MELT.cdf(level) * RAIN.cdf(level))


def row(years: int) -> str:
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(years)
    true = optimize.brentq(lambda level: _exceedance(level) - 0.01, 100, 1000)
    found = []
    for seed in range(RECORDS):
        table = pd.DataFrame({"melt": MELT.rvs(years, rng), "rain": RAIN.rvs(years, rng)})
        months = np.where(table["melt"] > table["rain"], 5, 10) + rng.integers(2, size=years)
        dates = pd.to_datetime([f"{1900 + i}-{month}-15" for i, month in enumerate(months)])
        one = ph.fit(table.max(axis=1).set_axis(dates), rng=seed)
        figures: list[float] = [
            "two_seasons" in (doubt.code for doubt in one.document([2]).warnings)
        ]
        for result in (one, ph.seasonal(table, rng=seed)):
            limits = result.return_level(100)
            design = result.design_level(100).estimate
            figures += [true < limits.lower, true > limits.upper, _exceedance(design)]
        found.append(figures)
    doubted, *means = 100 * np.mean(found, axis=0)
    cells = "{:.1f}, {:.1f} | {:.2f} | {:.1f}, {:.1f} | {:.2f}".format(*means)
    return f"| {years} | {doubted:.0f} | {cells} |"


def main() -> None:
    print("| Years | Doubted | Limits, one | Design, one | Limits, two | Design, two |")
    with ProcessPoolExecutor() as pool:
        print(*pool.map(row, (30, 60)), sep="\n")


if __name__ == "__main__":
    main()
