"""How often do the limits of a factor of rating above a flow hold the true factor?"""

import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import pyhydro as ph

RECORDS = 400
TRUTH = ph.distribution("gev", location=100, scale=35, shape=-0.1)
PRIOR = ph.priors.lognormal(0, 0.25)


def coverage(factor: float | None, years: int = 60) -> float:
    """The highest three tenths are in error. Without a factor, the prior gives each one."""
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(years)
    pivot = float(TRUTH.ppf(0.7))
    errors = ph.RatingErrors.above(pivot, PRIOR)
    held = []
    for i, true in enumerate(np.asarray(TRUTH.rvs((RECORDS, years), rng))):
        own = factor or rng.lognormal(0, 0.25)
        recorded = np.where(true > pivot, pivot + (true - pivot) / own, true)
        limits = ph.fit(recorded, "gev", rating_errors=errors, rng=i).rating_factors()
        held.append(limits.lower[0] < own < limits.upper[0])
    return 100 * float(np.mean(held))


def main() -> None:
    factors = (None, 0.75, 1.0, 1.33)
    with ProcessPoolExecutor() as pool:
        for factor, share in zip(factors, pool.map(coverage, factors), strict=True):
            print(f"factor {factor or 'from the prior'}: {share:.1f}% held", flush=True)


if __name__ == "__main__":
    main()
