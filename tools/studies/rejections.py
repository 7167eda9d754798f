"""Counts how often each test rejects at the 5% level, when it should not and when it should."""

import argparse
import warnings

import numpy as np
from scipy import signal

import pyhydro as ph
from pyhydro.base.arguments import Array
from pyhydro.base.choices import EstimationMethod

GOODNESS = ("ks", "ad", "cvm", "chi2")
HOMOGENEITY = (
    "der_megreditchian",
    "fisz_chang",
    "gikhman_kiefer",
    "chi_square",
    "chi_square_unmerged",
)
FITS: tuple[tuple[str, EstimationMethod, dict[str, float]], ...] = (
    ("gumbel", "ml", {"location": 0, "scale": 1}),
    ("gev", "lmom", {"location": 0, "scale": 1, "shape": -0.1}),
    ("gev", "ml", {"location": 0, "scale": 1, "shape": -0.1}),
    ("glo", "lmom", {"location": 0, "scale": 1, "shape": -0.3}),
    ("gpd3", "lmom", {"location": 0, "scale": 1, "shape": 0.1}),
    ("pearson3", "lmom", {"location": 0, "scale": 1, "shape": 4}),
    ("pearson3", "mom", {"location": 0, "scale": 1, "shape": 4}),
    ("pearson3", "ml", {"location": 0, "scale": 1, "shape": 4}),
    ("wakeby", "lmom", {"a": 0.5, "b": 2, "c": 1.5, "d": 0.2, "e": -1}),
    ("gpd3", "mom", {"location": 0, "scale": 1, "shape": 0.1}),
    ("gev", "mom", {"location": 0, "scale": 1, "shape": -0.2}),
)
#: Samples, their size, the lag-one correlation, and a shift of the later half in deviations.
SERIES = (
    (3, 30, 0.0, 0.0),
    (10, 100, 0.0, 0.0),
    (5, 100, 0.7, 0.0),
    (10, 365, 0.7, 0.0),
    (10, 100, 0.0, 0.25),
    (10, 100, 0.0, 0.5),
    (10, 365, 0.7, 0.25),
    (10, 365, 0.7, 0.5),
)


def goodness_rates(
    law: str,
    method: EstimationMethod,
    params: dict[str, float],
    records: int,
    tests: tuple[str, ...] = GOODNESS,
) -> Array:
    """For each test, then for HYDRO 3's nominal Kolmogorov-Smirnov p-value; 40 values a record."""
    rng = np.random.default_rng(1)
    rows = []
    for x in np.asarray(ph.distribution(law, **params).rvs((records, 40), rng)):
        fit = ph.fit(x, law, method, "none")
        found = [fit.goodness_of_fit(test, n_sim=199, rng=rng) for test in tests]
        rows.append([*(result.pvalue for result in found), found[0].pvalue_nominal])
    rates: Array = 100 * (np.array(rows) <= 0.05).mean(axis=0)
    return rates


def homogeneity_rates(k: int, n: int, rho: float, shift: float, side: str, records: int) -> Array:
    """Dependent series are tested with effective_size="auto"."""
    rng = np.random.default_rng(1)
    rows = []
    for _ in range(records):
        noise = signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.normal(size=k * n + 100))
        samples = noise[100:].reshape(k, n) - shift * (np.arange(k) >= k // 2)[:, None]
        result = ph.homogeneity(
            samples, side, effective_size="auto" if rho else None, n_sim=199, rng=rng
        )
        rows.append([getattr(result, name).pvalue for name in HOMOGENEITY])
    rates: Array = 100 * (np.array(rows) <= 0.05).mean(axis=0)
    return rates


def _line(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{c:.1f}" if isinstance(c, np.floating) else str(c) for c in cells),
        "|",
        flush=True,
    )


def main() -> None:
    """Print the two tables of the manual."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=2000)
    records = parser.parse_args().records
    warnings.simplefilter("ignore", ph.FitWarning)
    _line("Law", "Shape", "Method", *GOODNESS, "nominal ks")
    print("|---|--:|---|" + "--:|" * 5)
    for law, method, params in FITS:
        rates = goodness_rates(law, method, params, records)
        _line(f"`{law}`", params.get("shape", ""), f"`{method}`", *rates)
    print()
    _line("k", "n", "ρ", "Shift", "G", "G+", "Fisz-Chang", "Gikhman-Kiefer", "χ²", "χ² unmerged")
    print("|" + "--:|" * 10)
    for series in SERIES:
        both, one = (
            homogeneity_rates(*series, side, records) for side in ("two-sided", "decrease")
        )
        _line(*series, both[0], one[0], *both[1:])


if __name__ == "__main__":
    main()
