"""How often does `verify` recognise a known method's numbers, and how often wrong ones?"""

import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

import pyhydro as ph
from pyhydro.analyses.verify.candidates import CANDIDATES
from pyhydro.inference.sample import prepare

PARENTS = (
    ph.distribution("gev", location=300, scale=120, shape=-0.15),
    ph.distribution("lognormal", location=8, scale=0.7),
    ph.distribution("pearson3", mean=55, sd=14, skew=0.6),
    ph.distribution("gev", location=3.9, scale=0.2, shape=0.05),
)
FOUR = ((2, 10, 50, 100), (10, 25, 50, 100), (5, 20, 100, 1000))


class Setting(NamedTuple):
    trials: int
    periods: tuple[tuple[int, ...], ...]
    digits: int
    error: float


SETTINGS = (
    Setting(1000, FOUR, 4, 0.0),
    Setting(400, FOUR, 4, 0.02),
    Setting(200, FOUR, 3, 0.0),
    Setting(200, FOUR, 3, 0.02),
    Setting(200, ((10, 100),), 3, 0.0),
    Setting(200, ((10, 100),), 3, 0.02),
    Setting(200, ((10, 100),), 2, 0.02),
)


class Outcome(NamedTuple):
    agrees: bool
    has_slip: bool
    seconds: float


@np.errstate(all="ignore")
def trial(setting: Setting, seed: int) -> Outcome:
    """The levels of a candidate taken at random, all too high or all too low by the error."""
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(seed)
    x = np.asarray(PARENTS[seed % len(PARENTS)].rvs(int(rng.integers(20, 81)), rng))
    sample = prepare(x)
    periods = setting.periods[seed % len(setting.periods)]
    levels = np.array([np.nan])
    while not np.isfinite(levels).all():
        candidate = CANDIDATES[rng.integers(len(CANDIDATES))]
        params = candidate.fitted(sample, sample.batch)
        if np.isfinite(params).all() and not candidate.law.discrete:
            levels = candidate.quantile(1 / np.array(periods), True, params)[0]
    levels = levels * (1 + setting.error * rng.choice([-1, 1]))
    printed = {
        str(T): f"{level:.{setting.digits - 1}e}" for T, level in zip(periods, levels, strict=True)
    }
    began = time.perf_counter()
    found = ph.verify(x, levels=printed)
    return Outcome(found.agrees, found.slip is not None, time.perf_counter() - began)


def main() -> None:
    print("| Levels | Digits | Off by | Trials | Agree | Given a slip | Slowest |")
    with ProcessPoolExecutor() as pool:
        for setting in SETTINGS:
            agrees, has_slip, seconds = np.transpose(
                list(pool.map(partial(trial, setting), range(setting.trials)))
            )
            print(
                f"| {len(setting.periods[0])} | {setting.digits} | {setting.error:.0%} | "
                f"{setting.trials} | {agrees.mean():.1%} | {has_slip.mean():.1%} | "
                f"{seconds.max():.1f} s |",
                flush=True,
            )


if __name__ == "__main__":
    main()
