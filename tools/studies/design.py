"""How often a 100-year level fitted to 20 years is passed: on real rivers, and on known laws."""

import warnings
from typing import Any

import numpy as np

import pyhydro as ph
from pyhydro.base.arguments import Array
from pyhydro.base.choices import Tail
from studies.rivers import michigan

SPLITS = 16
FITTED = 20
SHORTEST = 30


def loss(level: float, others: Array) -> Array:
    return np.where(others > level, 0.99, -0.01) * (others - level)


def split_sample() -> None:
    """Each held-out year weighs the same, and the loss is in units of the station's mean."""
    rivers = [x.to_numpy() for x in michigan().values() if len(x) >= SHORTEST]
    rng = np.random.default_rng(1)
    names = ("estimate", "fit.design_level", "region.design_level")
    totals = np.zeros((3, 2))
    years = 0
    widths = list[Any]()
    for _ in range(SPLITS):
        shuffled = [rng.permutation(x) for x in rivers]
        pooled = ph.regional([x[:FITTED] for x in shuffled], n_sim=20, rng=1).design_level(100)
        for i, x in enumerate(shuffled):
            fit = ph.fit(x[:FITTED], "gev", uncertainty="none")
            others = x[FITTED:]
            design = fit.design_level(100)
            levels = fit.return_level(100).estimate, design.estimate, np.take(pooled.estimate, i)
            totals += [[(others > v).sum(), loss(v, others).sum() / x.mean()] for v in levels]
            widths.append([design.upper / design.lower, np.divide(pooled.upper, pooled.lower)[i]])
            years += len(others)
    print(f"{len(rivers)} stations, {SPLITS} splits, {years} held-out years")
    for name, (passed, lost) in zip(names, totals, strict=True):
        print(f"  {name:20} passed {passed / years:.2%}, loss {lost / totals[0, 1]:.3f}")
    print("  upper over lower limit, median and 99%:", np.quantile(widths, [0.5, 0.99], axis=0).T)


def known_law(name: str, law: ph.Distribution, n: int, fitted: str, extreme: Tail) -> None:
    rng = np.random.default_rng(2)
    rows = list[Any]()
    tail, true = (law.sf, law.ppf(0.99)) if extreme == "high" else (law.cdf, law.ppf(0.01))
    for _ in range(600):
        fit = ph.fit(law.ppf(rng.random(n)), fitted, uncertainty="none", extreme=extreme)
        design = fit.design_level(100)
        rows.append(
            [
                tail(fit.return_level(100).estimate),
                tail(design.estimate),
                true < design.lower,
                true > design.upper,
                any("contradicts" in text for text in design.warnings),
            ]
        )
    line = "estimate passed {:.2%}, design {:.2%}; truth below {:.1%}, above {:.1%}; warned {:.1%}"
    print(f"{name:16} n={n:<4}", line.format(*np.mean(rows, axis=0)))


def main() -> None:
    warnings.simplefilter("ignore", ph.FitWarning)
    split_sample()
    for n in (20, 50, 100):
        for shape in (0.2, -0.1, -0.4):
            law = ph.distribution("gev", location=100, scale=30, shape=shape)
            known_law(f"gev {shape}", law, n, "gev", "high")
    for n in (20, 50):
        for shape in (0.25, 0.5):
            law = ph.distribution("goodrich", location=2, scale=5, shape=shape)
            known_law(f"Weibull {1 / shape:g}", law, n, "gev_min", "low")
        law = ph.distribution("lognormal", location=1, scale=0.35)
        known_law("lognormal", law, n, "gev_min", "low")


if __name__ == "__main__":
    main()
