"""HOMOGK's example. Its observations are not printed, so each table is checked against another."""

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.native import statistics
from pyhydro.legacy._homogk import entropy, shape_coefficients
from pyhydro.legacy.proof.printed import Cells, Row, last_unit, read_rows

#: Table 2 has two decimals.
ROUNDING = 0.005
_MOMENTS = ("sigma", "mu3", "mu4")


def _frequencies() -> Array:
    """A row for each year. A last class holds what lies beyond the twenty printed."""
    rows = read_rows("der-megreditchian-table2.csv")
    cumulative = [[float(v) for v in list(year.values())[1:]] for year in rows]
    return np.diff(cumulative, prepend=0, append=1).round(2)


def shapes(row: Row, nudge: float = 0.0) -> Cells:
    sigma, mu3, mu4 = (
        float(row[name]) + sign * nudge * last_unit(row[name])
        for name, sign in zip(_MOMENTS, (-1, 1, 1), strict=True)
    )
    return dict(zip(("beta1", "beta2"), shape_coefficients(sigma, mu3, mu4), strict=True))


def shapes_allowance(row: Row) -> Cells:
    return {name: most - shapes(row)[name] for name, most in shapes(row, 0.5).items()}


def entropy_of_year(row: Row) -> Cells:
    return {"entropy": entropy(_frequencies()[int(row["year"]) - 1, :-1])}


def entropy_allowance(row: Row) -> Cells:
    """To the first order: each cumulative frequency trades between its two classes."""
    frequencies = _frequencies()[int(row["year"]) - 1, :-1]
    return {"entropy": ROUNDING * np.abs(np.diff(np.log2(frequencies[frequencies > 0]))).sum()}


def largest_gap(row: Row) -> Cells:
    """HOMOGK's statistic, on years of 100 values that have the printed frequencies."""
    counts = np.rint(100 * _frequencies()).astype(int)
    labels = np.repeat(np.tile(np.arange(len(counts)) + 1, counts.shape[1]), counts.T.ravel())
    ends = np.unique(counts.sum(axis=0).cumsum())
    side = int(row["statistic"] == "G+")
    gaps = statistics.successive_gaps(labels[:, None], ends, counts.sum(axis=1), side)
    return {"value": float(gaps.max())}
