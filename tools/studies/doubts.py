"""How often does a summary raise any doubt, on clean records and on real rivers?"""

import itertools
import warnings
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

import pyhydro as ph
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


def main() -> None:
    print("| Shape | Years | Any doubt | Each |\n|--:|--:|--:|---|")
    with ProcessPoolExecutor() as pool:
        print(*pool.map(_row, itertools.product(SHAPES, SIZES)), sep="\n")
    for name in REGIONS:
        rivers = [floods for floods in region(name).values() if len(floods) >= 20]
        print(f"| {name} | {len(rivers)} stations | {_shares(raised(x, 1) for x in rivers)} |")


if __name__ == "__main__":
    main()
