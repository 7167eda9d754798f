"""How often do the doubts about a sample fire on clean records, and on real rivers?"""

import itertools
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import pyhydro as ph
from studies.rivers import michigan

SHAPES = (-0.3, -0.1, 0.1)
SIZES = (20, 50, 100)
#: These say how the law fits, or how short the record is, and are no doubt about its sense.
_OTHERS = {
    "excluded_values",
    "beyond_record",
    "no_regular_maximum",
    "failed_refits",
    "few_values",
    "trend",
    "break",
}


def raised(x: Any, seed: int, compare: bool) -> list[ph.Doubt]:
    with warnings.catch_warnings(action="ignore", category=ph.FitWarning):
        found = ph.fit(x, rng=seed).document().warnings
        found += ph.compare(x, n_sim=99, rng=seed).warnings if compare else []
    return [doubt for doubt in dict.fromkeys(found) if doubt.code not in _OTHERS]


def rate(shape: float, n: int, records: int, compare: bool) -> float:
    """The percentage of GEV records with a doubt."""
    truth = ph.distribution("gev", location=100, scale=30, shape=shape)
    samples = truth.rvs((records, n), np.random.default_rng(list(f"{shape} {n}".encode())))
    return 100 * float(
        np.mean([bool(raised(x, i, compare)) for i, x in enumerate(np.asarray(samples))])
    )


def _row(cell: tuple[float, int]) -> str:
    return "| {} | {} | {:.1f} | {:.1f} |".format(
        *cell, rate(*cell, 2000, False), rate(*cell, 1000, True)
    )


def main() -> None:
    print("| Shape | Years | `fit` | `fit` and `compare` |\n|--:|--:|--:|--:|")
    with ProcessPoolExecutor() as pool:
        print(*pool.map(_row, itertools.product(SHAPES, SIZES)), sep="\n")
    rivers = {name: raised(x, 1, True) for name, x in michigan().items() if len(x) >= 10}
    print(f"\n{sum(map(bool, rivers.values()))} of {len(rivers)} Michigan stations")
    for name, found in rivers.items():
        for text in found:
            print(name, text)


if __name__ == "__main__":
    main()
