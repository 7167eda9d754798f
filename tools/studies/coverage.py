"""How often does the true 100-year level fall outside a 90% interval, on each side?"""

import argparse
import itertools
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

import pyhydro as ph
from pyhydro.base.choices import EstimationMethod, UncertaintyMethod

#: Each law with its shape; for Pearson III, with its skewness. The logarithmic and mirrored forms
#: of these laws have the same coverage by construction.
POPULATIONS = (
    *(("gev", shape) for shape in (-0.3, -0.1, 0.1)),
    *(("glo", shape) for shape in (-0.3, -0.1, 0.1)),
    *(("gpd3", shape) for shape in (-0.2, 0.0, 0.3)),
    *(("pearson3", skewness) for skewness in (0.1, 1.0, 1.5)),
    ("lognormal3", 0.5),
    ("gumbel", None),
)
SIZES = (20, 50, 100)
#: That of the estimate, and that of its limits.
Methods = tuple[EstimationMethod, UncertaintyMethod]
METHODS: tuple[Methods, ...] = (
    ("lmom", "pivotal"),
    ("lmom", "pboot"),
    ("lmom", "boot"),
    ("ml", "profile"),
    ("ml", "normal"),
    ("ml", "pboot"),
    ("ml", "boot"),
    ("bayes", "bayes"),
)


class Misses(NamedTuple):
    """Percentages of the records that got an interval, and the count of those that did not."""

    below: float
    above: float
    without: int


def population(law: str, shape: float | None) -> ph.Distribution:
    if shape is None:
        return ph.distribution(law, location=0, scale=1)
    return ph.distribution(
        law, location=0, scale=1, shape=4 / shape**2 if law == "pearson3" else shape
    )


def misses(
    law: str, shape: float | None, n: int, method: Methods, records: int, n_sim: int
) -> Misses:
    """Every method sees the same records."""
    truth = population(law, shape)
    rng = np.random.default_rng(list(f"{law} {shape} {n}".encode()))
    with warnings.catch_warnings(action="ignore", category=ph.FitWarning):
        fits = ph.fit_many(truth.rvs((records, n), rng), law, *method, n_sim=n_sim, rng=rng)
    given = ~np.isnan(fits.lower) & ~np.isnan(fits.upper)
    lower = fits.lower[given]
    upper = fits.upper[given]
    level = truth.isf(0.01)
    return Misses(100 * np.mean(level < lower), 100 * np.mean(level > upper), int((~given).sum()))


def _row(cell: tuple[tuple[str, float | None], int], records: int, n_sim: int) -> str:
    (law, shape), n = cell
    found = (misses(law, shape, n, method, records, n_sim) for method in METHODS)
    cells = (f"{m.below:.1f},{m.above:.1f},{m.without}" for m in found)
    return f"{law},{'' if shape is None else shape},{n},{','.join(cells)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=2000)
    parser.add_argument("--n-sim", type=int, default=400)
    arguments = parser.parse_args()
    names = (f"{'_'.join(dict.fromkeys(m))}_{kind}" for m in METHODS for kind in Misses._fields)
    print("law,shape,n", *names, sep=",")
    row = partial(_row, records=arguments.records, n_sim=arguments.n_sim)
    with ProcessPoolExecutor() as pool:
        for line in pool.map(row, itertools.product(POPULATIONS, SIZES)):
            print(line, flush=True)


if __name__ == "__main__":
    main()
