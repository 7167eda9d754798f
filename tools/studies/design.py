"""Measures how often a 100-year level fitted to 20 years of a real river is exceeded in others."""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy import stats

import pyhydro as ph
from pyhydro.base.arguments import Array
from studies.rivers import NETWORKS, region

SPLITS = 8
FITTED = 20
SHORTEST = 30
HIGH_LCV = 0.5
#: The default for stages, which does not follow the L-CV.
FIXED_PRIOR = ph.priors.normal(-0.05, 0.2)
METHODS = ("Estimate", "Design level", "With the fixed prior", "With the region's prior")


class Judged(NamedTuple):
    """The sums over one station's held-out years, with an element for each of the `METHODS`."""

    years: int
    exceedances: Array
    #: The quantile loss at 0.99, in units of the station's mean.
    loss: Array
    #: That of the whole record.
    lcv: float


def _judge_split(name: str, split: int) -> list[Judged]:
    """Return how the levels of each station fare in one random split of its years."""
    rng = np.random.default_rng([1, split])
    rivers = [rng.permutation(x.to_numpy()) for x in region(name).values() if len(x) >= SHORTEST]
    judged = []
    with warnings.catch_warnings(action="ignore", category=ph.FitWarning):
        pooled = ph.regional([x[:FITTED] for x in rivers], n_sim=20, rng=1).design_level(100)
        for floods, pooled_level in zip(rivers, np.ravel(pooled.estimate), strict=True):
            fit = ph.fit(floods[:FITTED], "gev", uncertainty="none")
            levels = (
                fit.return_level(100).estimate,
                fit.design_level(100).estimate,
                fit.design_level(100, prior=FIXED_PRIOR).estimate,
                pooled_level,
            )
            excess = floods[FITTED:, None] - np.array(levels)
            loss = (excess * np.where(excess > 0, 0.99, -0.01)).sum(axis=0) / floods.mean()
            mean, lscale = stats.lmoment(floods, [1, 2])
            judged.append(Judged(len(excess), (excess > 0).sum(axis=0), loss, lscale / mean))
    return judged


def _row(title: str, stations: str, judged: list[Judged]) -> str:
    """Return the percentage of years exceeded, and in brackets the loss over the estimate's."""
    exceeded = 100 * sum(each.exceedances for each in judged) / sum(each.years for each in judged)
    losses = np.sum([each.loss for each in judged], axis=0)
    pairs = zip(np.ravel(exceeded), losses / losses[0], strict=True)
    cells = " | ".join(f"{share:.2f} ({loss:.3f})" for share, loss in pairs)
    return f"| {title} | {stations} | {cells} |"


def main(splits: int = SPLITS) -> None:
    """Print the table of the manual."""
    print(f"| Network | Stations | {' | '.join(METHODS)} |")
    variable = []
    with ProcessPoolExecutor() as pool:
        for name, title in NETWORKS.items():
            by_split = list(pool.map(_judge_split, [name] * splits, range(splits)))
            judged = [each for split in by_split for each in split]
            variable += [each for each in judged if each.lcv > HIGH_LCV]
            print(_row(title, str(len(by_split[0])), judged), flush=True)
    print(_row(f"Those with an L-CV above {HIGH_LCV}", str(len(variable) // splits), variable))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
