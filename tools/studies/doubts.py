"""How often does a summary raise any doubt, on clean records and on real rivers?"""

import itertools
import warnings
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import special

import pyhydro as ph
from pyhydro.checks.doubts.of_group import changes
from pyhydro.inference.samples import prepare_many
from studies.rivers import REGIONS, region

SHAPES = (-0.3, -0.1, 0.0, 0.1)
SIZES = (20, 50, 100)
RECORDS = 1000


def raised(floods: pd.Series, seed: int) -> set[str]:
    with warnings.catch_warnings(action="ignore", category=ph.FitWarning):
        return {doubt.code for doubt in ph.fit(floods, rng=seed).document().warnings}


def clean(shape: float, n: int, records: int = RECORDS) -> list[set[str]]:
    """GEV floods, whose dates gather round a spring and owe nothing to their size."""
    rng = np.random.default_rng(list(f"{shape} {n}".encode()))
    truth = ph.distribution("gev", location=100, scale=30, shape=shape)
    new_years = np.arange(1900 - 1970, 1900 - 1970 + n).astype("M8[Y]").astype("M8[D]")
    found = []
    for seed in range(records):
        days = np.clip(rng.normal(150, 60, n), 10, 350).astype(int)
        found.append(raised(pd.Series(truth.rvs(n, rng), pd.to_datetime(new_years + days)), seed))
    return found


def _shares(found: Iterable[set[str]]) -> str:
    """The percentage with any doubt, and those of each."""
    found = list(found)
    each = Counter(code for codes in found for code in codes).most_common()
    causes = ", ".join(f"`{code}` {100 * count / len(found):.1f}" for code, count in each)
    return f"{100 * np.mean([bool(codes) for codes in found]):.1f} | {causes}"


def _row(cell: tuple[float, int]) -> str:
    shape, n = cell
    return f"| {shape} | {n} | {_shares(clean(shape, n))} |"


def shared_change_alarms(cell: tuple[int, float]) -> str:
    """Return the row of how often clean regions are said to show a trend or a break.

    The stations have 20 to 60 of the same 60 years, and one correlation between their scores.
    """
    count, correlation = cell
    rng = np.random.default_rng([count, round(100 * correlation)])
    truth = ph.distribution("gev", location=100, scale=30, shape=-0.1)
    alarms = 0
    for _ in range(RECORDS):
        shared = np.sqrt(correlation) * rng.normal(size=(60, 1))
        scores = shared + np.sqrt(1 - correlation) * rng.normal(size=(60, count))
        floods = pd.DataFrame(np.asarray(truth.ppf(special.ndtr(scores))), range(1961, 2021))
        for station, length in enumerate(rng.integers(20, 61, count)):
            first = rng.integers(1961, 2022 - length)
            floods[station] = floods[station].loc[first : first + length - 1]
        alarms += any(changes(prepare_many(floods)))
    return f"| {count} | {correlation} | {100 * alarms / RECORDS:.1f} |"


def main() -> None:
    print("| Shape | Years | Any doubt | Each |\n|--:|--:|--:|---|")
    with ProcessPoolExecutor() as pool:
        print(*pool.map(_row, itertools.product(SHAPES, SIZES)), sep="\n")
        print("| Stations | Correlation | Trend or break |\n|--:|--:|--:|")
        print(*pool.map(shared_change_alarms, itertools.product((5, 30), (0, 0.4, 0.8))), sep="\n")
    for name in REGIONS:
        rivers = [floods for floods in region(name).values() if len(floods) >= 20]
        print(f"| {name} | {len(rivers)} stations | {_shares(raised(x, 1) for x in rivers)} |")


if __name__ == "__main__":
    main()
