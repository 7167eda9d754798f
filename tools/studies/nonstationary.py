"""Laws with covariates: the search on real rivers, and the level of the tests."""

import warnings

import numpy as np
import pandas as pd
from scipy import optimize, stats

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.rivers import michigan

RECORDS = 1000


def searched(floods: pd.Series, scale: bool, starts: int = 8) -> float:
    """The best regular maximum of a search that shares no code with ours."""
    y, t = (stats.zscore(np.asarray(v, dtype=float)) for v in (floods, floods.index))
    rng = np.random.default_rng(0)
    best = -np.inf

    def loss(p: Array) -> float:
        log_scale = p[2] + scale * p[3] * t
        w = -np.log1p(-p[4] * (y - p[0] - p[1] * t) / np.exp(log_scale)) / p[4]
        value = float(np.sum(log_scale + (1 - p[4]) * w + np.exp(-w)))
        return value if np.isfinite(value) and p[4] < 1 else 1e9

    for _ in range(starts):
        start = rng.normal([-0.4, 0, 0.2, 0, 0], [0.2, 0.3, 0.3, 0.2, 0.15])
        for _ in range(2):
            found = optimize.minimize(loss, start, method="Nelder-Mead", options={"fatol": 1e-7})
            start = found.x
        if found.success and abs(found.x[4]) < 0.95:
            best = max(best, -found.fun)
    return float(best - len(y) * np.log(floods.std(ddof=0)))


def on_rivers() -> None:
    for scale in (False, True):
        counts = dict.fromkeys(("reached", "missed", "irregular", "refused"), 0)
        for name, floods in michigan().items():
            try:
                fit = ph.nonstationary(floods, "gev", scale=["year"] * scale)
            except ValueError:
                counts["refused"] += 1
                continue
            held = "no regular" in " ".join(fit.warnings)
            best = searched(floods, scale)
            missed = best > fit.loglik + 1e-4 or (held and best > -np.inf)
            counts["missed" if missed else "irregular" if held else "reached"] += 1
            if missed:
                print(" ", name, len(floods), fit, fit.loglik, best)
        print("trend in the location" + " and scale" * scale, counts, flush=True)


def false_trends(n: int, shape: float) -> None:
    """Print how often each test at 5% finds a trend in records that have none."""
    years = np.arange(2020 - n, 2020)
    rng = np.random.default_rng(n)
    law = stats.genextreme(shape, 100, 30)
    rejections = []
    for i in range(RECORDS):
        still = ph.nonstationary(pd.Series(law.rvs(n, random_state=rng), years), "gev")
        simulated = still.calibrated_test(n_sim=99, rng=i)
        rejections.append([still.test.pvalue <= 0.05, simulated.pvalue <= 0.05])
    rates = 100 * np.mean(rejections, axis=0)
    print(f"n={n} shape={shape}: chi-square and simulated tests reject", rates, flush=True)


def false_changes_of_rate(per_year: float, years: int, dispersed: bool) -> None:
    """Print how often each test at 5%, and the doubt, finds a change in a constant rate."""
    days = pd.date_range(f"{2020 - years}-01-01", "2019-12-31")
    rng = np.random.default_rng(years)
    rejections = []
    for i in range(RECORDS):
        wetness = rng.gamma(2 * per_year, 0.5 / per_year, years) if dispersed else np.ones(years)
        wet = rng.random(len(days)) < per_year * wetness[days.year - days.year[0]] / 365.25
        rain = pd.Series(wet * (25 + rng.exponential(12, len(days))), days)
        peaks = ph.Record(rain).peaks_over_threshold(threshold=25, separation=0)
        still = ph.nonstationary(peaks, scale=[], rate=["year"])
        simulated = still.calibrated_test(n_sim=99, rng=i)
        codes = [doubt.code for doubt in ph.nonstationary(peaks).warnings]
        rejections.append(
            [still.test.pvalue <= 0.05, simulated.pvalue <= 0.05, "changing_rate" in codes]
        )
    rates = 100 * np.mean(rejections, axis=0)
    print(f"{per_year} a year, {years} years, dispersed {dispersed}:", end=" ")
    print("chi-square, simulated, doubt", rates, flush=True)


def main() -> None:
    warnings.simplefilter("ignore")
    for n in (30, 60):
        for shape in (-0.2, 0.1):
            false_trends(n, shape)
    for case in ((2, 30, False), (3, 60, False), (3, 60, True)):
        false_changes_of_rate(*case)
    on_rivers()


if __name__ == "__main__":
    main()
