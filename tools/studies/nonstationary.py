"""Laws with covariates: the search on real rivers, the limits' coverage, and the test's level."""

import warnings
from typing import Any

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


def coverage(n: int, shape: float) -> None:
    years = np.arange(2020 - n, 2020)
    life = np.arange(2020, 2070)
    rng = np.random.default_rng(n)
    misses = list[Any]()
    found = list[Any]()

    def law(when: Any, slope: float = 0.3) -> Any:
        return stats.genextreme(shape, 100 + slope * (when - 2000), 30)

    whole = optimize.brentq(lambda y: law(life).logcdf(y).sum() - np.log(0.9), 100, 1e5)
    for i in range(RECORDS):
        floods = pd.Series(law(years).rvs(random_state=rng), years)
        row = []
        for options in (
            {},
            {"adjust": False},
            {"method": "bayes", "mcmc": ph.MCMC(cycles=20, thin=1)},
        ):
            fit = ph.nonstationary(floods, "gev", rng=i, **options)
            for limits, true in (
                (fit.return_level(100, {"year": 2019}), law(2019).isf(0.01)),
                (fit.lifetime_level(0.1, {"year": life}), whole),
            ):
                row += [
                    true < limits.lower,
                    true > limits.upper,
                    np.isnan(limits.lower + limits.upper),
                ]
        misses.append(row)
        still = ph.nonstationary(pd.Series(law(years, 0).rvs(random_state=rng), years), "gev")
        found.append(
            [still.test.pvalue <= 0.05, still.calibrated_test(n_sim=99, rng=i).pvalue <= 0.05]
        )
    rates = 100 * np.mean(misses, axis=0).reshape(3, 2, 3)
    print(
        f"n={n} shape={shape}: chi-square and simulated tests reject", 100 * np.mean(found, axis=0)
    )
    for name, (level, lifetime) in zip(("adjusted", "plain", "bayes"), rates.round(1), strict=True):
        print(f"  {name:9} below, above, failed: 100-year {level}, lifetime {lifetime}", flush=True)


def changing_rate(per_year: float, years: int, dispersed: bool) -> None:
    """Exponential peaks whose rate doubles over the record; and the tests where it does not."""
    days = pd.date_range(f"{2020 - years}-01-01", "2019-12-31")
    times = days.year + days.day_of_year / 365.25
    life = np.arange(2020, 2070)
    rng = np.random.default_rng(years)

    def rate(when: Any, growth: float = 2) -> Any:
        return per_year * growth ** ((np.asarray(when) - 2020) / years + 0.5)

    def peaks(growth: float) -> ph.Record:
        wetness = rng.gamma(2 * per_year, 0.5 / per_year, years) if dispersed else np.ones(years)
        wet = (
            rng.random(len(days)) < rate(times, growth) * wetness[days.year - days.year[0]] / 365.25
        )
        rain = pd.Series(wet * (25 + rng.exponential(12, len(days))), days)
        return ph.Record(rain).peaks_over_threshold(threshold=25, separation=0)

    rows = []
    for i in range(RECORDS):
        fit = ph.nonstationary(peaks(2), scale=[], rate=["year"])
        row = []
        for limits, excess in (
            (fit.return_level(2, {"year": 2019}), np.log(2 * rate(2019))),
            (fit.return_level(100, {"year": 2019}), np.log(100 * rate(2019))),
            (fit.lifetime_level(0.1, {"year": life}), np.log(rate(life).sum() / -np.log(0.9))),
        ):
            row += [25 + 12 * excess < limits.lower, 25 + 12 * excess > limits.upper]
            row += [np.isnan(limits.lower + limits.upper)]
        steady = peaks(1)
        still = ph.nonstationary(steady, scale=[], rate=["year"])
        row += [still.test.pvalue <= 0.05, still.calibrated_test(n_sim=99, rng=i).pvalue <= 0.05]
        row += ["changing_rate" in (doubt.code for doubt in ph.nonstationary(steady).warnings)]
        rows.append(row)
    *levels, tests = 100 * np.mean(rows, axis=0).round(3).reshape(4, 3)
    print(f"{per_year} a year, {years} years, dispersed {dispersed}: 2-year, 100-year, lifetime")
    print("  below, above, failed:", *levels, "; chi-square, simulated, doubt:", tests, flush=True)


def main() -> None:
    warnings.simplefilter("ignore")
    for n in (30, 60):
        for shape in (-0.2, 0.1):
            coverage(n, shape)
    for case in ((2, 30, False), (3, 60, False), (3, 60, True)):
        changing_rate(*case)
    on_rivers()


if __name__ == "__main__":
    main()
