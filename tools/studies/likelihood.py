"""Do the likelihood fits match a multi-start search, on samples chosen to be awkward?

The search is Nelder and Mead's, on SciPy's densities, run for all samples and starts at once.
"""

import argparse
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import pyhydro as ph
from pyhydro.base.arguments import Array


class Case(NamedTuple):
    #: SciPy's log-density of a standardised value, given the shapes.
    logpdf: Callable[..., Any]
    starts: tuple[tuple[float, ...], ...]
    #: The range of shapes in which a maximum counts as regular.
    regular: tuple[float, float]
    draw: Callable[[np.random.Generator, int], Any]
    threshold: bool = False


def _shapes(*values: float) -> tuple[tuple[float, ...], ...]:
    return tuple((value,) for value in values)


def _galton(z: Array, k: Array) -> Any:
    return stats.lognorm.logpdf(z, k, -1 / k, 1 / k)


def _pearson(z: Array, skew: Array) -> Any:
    """Near a skewness of zero SciPy's density is noisy, and a search would climb the noise."""
    series = stats.norm.logpdf(z) + skew * (z**3 - 3 * z) / 6
    return np.where(np.abs(skew) < 3e-4, series, stats.pearson3.logpdf(z, skew))


def _beta(z: Array, a: Array, b: Array) -> Any:
    p = 1 / a**2
    q = 1 / b**2
    width = (p + q) * np.sqrt((p + q + 1) / (p * q))
    return stats.beta.logpdf(z, p, q, -width * p / (p + q), width)


def _of(law: Any, low: float, high: float, sign: int = 1) -> Callable[..., Any]:
    return lambda rng, n: sign * law.rvs(rng.uniform(low, high), size=n, random_state=rng)


def _logistic(z: Array, k: Array) -> Any:
    y = -np.log1p(-k * z) / k
    return stats.logistic.logpdf(y) + k * y


_GEV = stats.genextreme
_HEAVY = _shapes(-1.5, -0.5, -0.1, 0.2, 0.6)
CASES = {
    "gumbel": Case(stats.gumbel_r.logpdf, ((),), (0, 0), _of(_GEV, -0.3, 0.3)),
    "gumbel_min": Case(stats.gumbel_l.logpdf, ((),), (0, 0), _of(_GEV, -0.3, 0.3, -1)),
    "gev": Case(_GEV.logpdf, _HEAVY, (-4, 0.98), _of(_GEV, -0.5, 0.5)),
    "gev_min": Case(lambda z, k: _GEV.logpdf(-z, k), _HEAVY, (-4, 0.98), _of(_GEV, -0.5, 0.5, -1)),
    "frechet": Case(_GEV.logpdf, _shapes(-1.5, -0.5, -0.1), (-4, -0.01), _of(_GEV, -0.6, -0.1)),
    "goodrich": Case(
        lambda z, k: _GEV.logpdf(-z, k),
        _shapes(0.1, 0.4, 0.7),
        (0.01, 0.98),
        _of(stats.weibull_min, 1.2, 4),
    ),
    "glo": Case(_logistic, _shapes(-0.7, -0.2, 0.2, 0.7), (-0.98, 0.98), _of(_GEV, -0.4, 0.5)),
    "gpd3": Case(
        lambda z, k: stats.genpareto.logpdf(z, -k),
        _HEAVY,
        (-4, 0.98),
        _of(stats.genpareto, -0.5, 0.5),
        threshold=True,
    ),
    "pearson3": Case(
        _pearson,
        _shapes(-1.5, -0.6, 0.2, 0.9, 1.5),
        (-1.98, 1.98),
        _of(stats.pearson3, -1.5, 1.8),
    ),
    "lognormal3": Case(_galton, _shapes(0.1, 0.5, 1.2), (0.01, 3.5), _of(stats.lognorm, 0.1, 1.2)),
    "beta4": Case(
        _beta,
        ((0.3, 0.3), (0.7, 0.3), (0.3, 0.7), (0.7, 0.7)),
        (0.05, 0.98),
        lambda rng, n: rng.beta(rng.uniform(1.5, 6), rng.uniform(1.5, 6), n),
    ),
}


def awkward_samples(case: Case, count: int, rng: np.random.Generator) -> Array:
    """Rows of 10 to 100 values, padded with NaN: some tied, some with one huge outlier, in units
    from 1e-6 to 1e9, and some with a large offset."""
    rows = np.full((count, 100), np.nan)
    for row in rows:
        x = case.draw(rng, int(np.exp(rng.uniform(np.log(10), np.log(101)))))
        if rng.random() < 0.25:
            x = np.round(x / x.std() * 4) * x.std() / 4
        if rng.random() < 0.2:
            x[0] = x.max() + x.std() * 10 ** rng.uniform(1, 3)
        row[: len(x)] = (x + rng.choice([0, 10, 1e5])) * 10 ** rng.uniform(-6, 9)
    return rows


def _descend(cost: Callable[[Array, Any], Array], start: Array) -> tuple[Array, Array]:
    """The lowest point that Nelder and Mead's search reaches from each row."""
    m, d = start.shape
    corners = start[:, None] + 0.1 * np.vstack([np.zeros(d), np.eye(d)])
    costs = np.stack([cost(corners[:, j], np.arange(m)) for j in range(d + 1)], axis=1)
    rows = np.arange(m)
    for _ in range(250 * d):
        order = np.argsort(costs[rows], axis=1)
        corners[rows] = np.take_along_axis(corners[rows], order[..., None], axis=1)
        costs[rows] = np.take_along_axis(costs[rows], order, axis=1)
        rows = rows[costs[rows, -1] - costs[rows, 0] > 1e-10]
        if not rows.size:
            break
        centre = corners[rows, :-1].mean(axis=1)
        worst = corners[rows, -1]
        reflected = cost(2 * centre - worst, rows)
        reach = np.select([reflected < costs[rows, 0], reflected < costs[rows, -2]], [2, 1], -0.5)
        trial = centre + reach[:, None] * (centre - worst)
        again = reach != 1
        value = reflected.copy()
        value[again] = cost(trial[again], rows[again])
        back = (reach == 2) & (reflected < value)
        trial[back] = (2 * centre - worst)[back]
        value[back] = reflected[back]
        better = value < costs[rows, -1]
        corners[rows[better], -1] = trial[better]
        costs[rows[better], -1] = value[better]
        stuck = rows[~better]
        corners[stuck] = (corners[stuck] + corners[stuck, :1]) / 2
        for j in range(1, d + 1) if stuck.size else ():
            costs[stuck, j] = cost(corners[stuck, j], stuck)
    return corners[:, 0], costs[:, 0]


@np.errstate(all="ignore")
def best_regular(case: Case, rows: Array) -> Array:
    """The highest regular maximum that the search finds for each row, or -inf."""
    low, centre, high = np.nanquantile(rows, [0.1, 0.5, 0.9], axis=1, keepdims=True)
    unit = np.where(high > low, high - low, np.nanstd(rows, axis=1, keepdims=True)) / 3
    z = (rows - (np.nanmin(rows, axis=1, keepdims=True) if case.threshold else centre)) / unit
    z = np.tile(z, (len(case.starts), 1))
    n = np.isfinite(z).sum(axis=1)

    def cost(p: Array, which: Any) -> Array:
        row, column = np.nonzero(np.isfinite(z[which]))
        location = 0 if case.threshold else p[row, 0]
        terms = case.logpdf((z[which][row, column] - location) / np.exp(p[row, 1]), *p[row, 2:].T)
        total = n[which] * p[:, 1] - np.bincount(row, terms, len(p))
        # Beyond the regular shapes the likelihood may be infinite: the search stops just there.
        inside = (p[:, 2:] > case.regular[0] - 0.01) & (p[:, 2:] < case.regular[1] + 0.01)
        penalty = p[:, 0] ** 2 if case.threshold else 0
        return np.where(np.isfinite(total) & inside.all(axis=1), total + penalty, 1e300)

    start = np.repeat([(0.0, 0.0, *shapes) for shapes in case.starts], len(rows), axis=0)
    for _ in range(30):
        start[cost(start, np.arange(len(z))) > 1e4, 1] += 0.5
    point, value = _descend(cost, start)
    settled = np.zeros(len(z), dtype=bool)
    for _ in range(3):
        rest = np.flatnonzero(~settled)
        point[rest], lower = _descend(lambda p, w, rest=rest: cost(p, rest[w]), point[rest])  # type: ignore[misc]
        settled[rest] = value[rest] - lower < 1e-7
        value[rest] = lower
    inside = ((point[:, 2:] > case.regular[0]) & (point[:, 2:] < case.regular[1])).all(axis=1)
    regular = settled & inside & (point[:, 1] > -8) & (value < 1e300)
    best = np.where(regular, -value, -np.inf).reshape(-1, len(rows)).max(axis=0)
    result: Array = best - n[: len(rows)] * np.log(unit[:, 0])
    return result


def run(law: str, count: int) -> dict[str, Any]:
    """The samples with a regular maximum, those where we miss it, and what we did on the rest."""
    rows = awkward_samples(CASES[law], count, np.random.default_rng(list(law.encode())))
    reference = best_regular(CASES[law], rows)
    ours = np.full(count, -np.inf)
    held = np.zeros(count, bool)
    with warnings.catch_warnings(action="ignore", category=ph.FitWarning):
        for i, row in enumerate(rows):
            try:
                fit = ph.fit(row, law, "ml", "none")
            except ph.FitError:
                continue
            ours[i] = fit.loglik
            held[i] = any("no regular" in text for text in fit.warnings)
    regular = np.isfinite(reference)
    return {
        "regular": int(regular.sum()),
        "missed": np.flatnonzero(regular & (held | (ours < reference - 1e-5))).tolist(),
        "held": int(held.sum()),
        "failed": int(np.isinf(ours).sum()),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000)
    parser.add_argument("laws", nargs="*", default=list(CASES))
    arguments = parser.parse_args()
    print("| Law | Regular maxima in the search | Missed | Shape held, with a warning | No fit |")
    print("|---|--:|--:|--:|--:|")
    for law in arguments.laws:
        found = run(law, arguments.samples)
        missed = f"{len(found['missed'])} {found['missed'] or ''}".strip()
        print(
            f"| `{law}` | {found['regular']} | {missed} | {found['held']} | {found['failed']} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
