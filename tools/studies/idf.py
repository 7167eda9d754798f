"""How often IDF depths are exceeded at Canadian gauges, and how well their limits cover."""

import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

import pyhydro as ph
from studies.rivers import FOLDER

MAXIMA = FOLDER / "canada-rain-maxima.csv"
MINUTES = np.array([5, 10, 15, 30, 60, 120, 360, 720, 1440])
DRAWS = 8
FITTED_YEARS = 20
SIMULATIONS = 600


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


def true_depths(shape: float, chances: np.ndarray) -> np.ndarray:
    ratio = (MINUTES + 6) / 66
    variate = (1 - (-np.log1p(-chances)) ** shape) / shape
    return np.asarray((17 * ratio**-0.68 + 5.5 * ratio**-0.72 * variate) * MINUTES / 60)


def coverage(shape: float | None, rng: np.random.Generator) -> tuple[float, float]:
    """Of the 100-year depths, and how often the design depths are exceeded, in 30 years whose
    durations go together as real ones do. None draws the shape from the prior."""
    apart = np.abs(np.subtract.outer(np.log(MINUTES), np.log(MINUTES)))
    root = np.linalg.cholesky(np.exp(-((apart / 4) ** 1.4)))
    covered = []
    exceeded = []
    for _ in range(SIMULATIONS):
        own = rng.normal(-0.12, 0.07) if shape is None else shape
        depths = true_depths(own, special.ndtr(rng.normal(size=(30, len(MINUTES))) @ root.T))
        found = ph.idf(pd.DataFrame(depths.clip(0.01), columns=MINUTES)).design_depth(None, 100)
        true = true_depths(own, np.array(0.01))
        covered.append((found.lower < true) & (true < found.upper))
        grid = np.geomspace(1e-5, 0.3, 400)
        exceeded.append(
            grid[np.abs(true_depths(own, grid[:, None]) - found.estimate).argmin(axis=0)]
        )
    return float(np.mean(covered)), float(np.mean(exceeded))


def main() -> None:
    warnings.simplefilter("ignore", ph.FitWarning)
    rng = np.random.default_rng(2)
    for shape in (None, 1e-6, -0.25):
        covered, exceeded = coverage(shape, rng)
        print(
            f"shape {shape}: 90% limits cover {covered:.1%}; the design depth is exceeded "
            f"{exceeded:.2%}"
        )
    on_real_gauges()


if __name__ == "__main__":
    main()
