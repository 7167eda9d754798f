"""How often IDF depths are exceeded at Canadian gauges."""

import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

import pyhydro as ph
from studies.rivers import FOLDER

MAXIMA = FOLDER / "canada-rain-maxima.csv"
DRAWS = 8
FITTED_YEARS = 20


def stations() -> Iterator[pd.DataFrame]:
    table = pd.read_csv(MAXIMA, dtype={"station": str}, index_col="year")
    for _, part in table.groupby("station"):
        yield part.drop(columns="station").dropna()


def hundred_years(fitted: pd.DataFrame) -> tuple[dict[str, np.ndarray], bool]:
    """The depths of each method, and whether the default curves cross from 2 to 100 years."""
    curves = ph.idf(fitted)
    depths = {
        model: np.asarray(ph.idf(fitted, model=model).depth(None, 100).estimate)
        for model in ("gumbel", "ml")
    }
    table = np.asarray(curves.depth(None, [2, 10, 100]).estimate)
    design = np.asarray(curves.design_depth(None, 100).estimate)
    crosses = (np.diff(np.column_stack([table, design]), axis=0) < 0).any()
    return depths | {"scaling, depth": table[:, -1], "scaling, design depth": design}, bool(crosses)


def on_real_gauges() -> None:
    rng = np.random.default_rng(1)
    excesses = defaultdict(list)
    crossings = []
    for table in stations():
        for _ in range(DRAWS):
            order = rng.permutation(len(table))
            judged = table.iloc[order[FITTED_YEARS:]].to_numpy()
            depths, crosses = hundred_years(table.iloc[order[:FITTED_YEARS]])
            crossings.append(crosses)
            for method, depth in depths.items():
                excesses[method].append((judged - depth) / table.mean().to_numpy())
    losses = {}
    for method, parts in excesses.items():
        excess = np.concatenate(parts)
        losses[method] = np.mean(excess * (0.99 - (excess < 0)))
        print(
            f"{method:24}exceeded {np.mean(excess > 0):.2%}   loss "
            f"{losses[method] / losses['gumbel']:.3f}"
        )
    print(f"curves cross in {sum(crossings)} of {len(crossings)} fits")


def main() -> None:
    warnings.simplefilter("ignore", ph.FitWarning)
    on_real_gauges()


if __name__ == "__main__":
    main()
