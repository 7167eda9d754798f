"""The fit of a mixture, by likelihood or by moments (Brunet-Moret, 2.6).

The likelihood is infinite wherever one part shrinks onto a single value. The fit is the best
local maximum at which each part keeps a spread and at least two values' worth of weight. The
equations of the moments may have several such roots, and the fit is the likeliest.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, permutations

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.native import KERNEL, likelihood
from pyhydro.distributions.law import Law
from pyhydro.distributions.mixture import Mixture
from pyhydro.distributions.samples import Batch
from pyhydro.inference.model import SCALE, Model

#: Fits one law to some values.
PartFit = Callable[[Law, Array], Array]
_SHRINK = -0.95
_STEP = 1e-6


def fit_mixtures(
    law: Mixture, method: str, batch: Batch, start: Array | None, fit: PartFit
) -> Array:
    result = np.full((len(batch), len(law.parameters)), np.nan)
    solve = _climb if method == "ml" else _match
    for row, values, size in zip(result, batch.values, batch.sizes, strict=True):
        x = values[:size]
        found = [] if start is None else list(solve(law, x, start))
        found = found or [top for guess in _guesses(law, x, fit) for top in solve(law, x, guess)]
        if found:
            row[:] = _ordered(law, max(found, key=lambda top: top[0])[1])
    return result


def _guesses(law: Mixture, x: Array, fit: PartFit) -> Iterator[Array]:
    """Each part fitted to one stretch of the sample, or to its core or its wings."""
    rank = (np.arange(len(x)) + 0.5) / len(x)
    count = len(law.parts)
    cuts = combinations((0.15, 0.3, 0.5, 0.7, 0.85), count - 1)
    labels = [np.searchsorted(shares, rank, "right") for shares in cuts]
    if count == 2:
        labels.append((np.abs(rank - 0.5) >= 0.3).astype(int))
    # Two parts of one law need not trade places.
    orders = {
        tuple(np.take(_kinds(law), np.argsort(o))): o for o in [*permutations(range(count))][::-1]
    }
    for stretches in sorted(orders.values()):
        for label in labels:
            chosen = [label == stretch for stretch in stretches]
            if not all(side.any() for side in chosen):
                continue
            parts = [fit(part, x[side]) for part, side in zip(law.parts, chosen, strict=True)]
            weights = np.mean(chosen, axis=1)[:-1]
            if np.isfinite(guess := np.concatenate([weights, *parts])).all():
                yield guess


def _kinds(law: Mixture) -> list[int]:
    """For each part, the first that has the same distribution."""
    return [law.parts.index(part) for part in law.parts]


class _Steps:
    """Parameters as rows of steps from a start. Any step gives valid weights."""

    def __init__(self, law: Mixture, start: Array) -> None:
        self.law = law
        split = law.split(list(start))
        self.parts = [(Model(part, "ml"), np.array(own)) for _, part, own in split]
        self.problems = [model.around(own) for model, own in self.parts]
        self.log_weights = np.log([weight for weight, _, _ in split])
        self.free = len(split) - 1
        slots = [slot for model, _ in self.parts for slot in model.slots]
        self.scales = np.r_[np.zeros(self.free, dtype=bool), np.equal(slots, SCALE)]
        self.bounds = [(-12.0, 12.0)] * self.free + [
            (_SHRINK if slot == SCALE else -np.inf, np.inf) for slot in slots
        ]
        #: No step, then a small one ahead in each parameter, then behind.
        self.probes = _STEP * np.vstack([0 * start, np.eye(len(start)), -np.eye(len(start))])

    def __call__(self, steps: Array) -> Array:
        logs = self.log_weights + np.pad(steps[:, : self.free], ((0, 0), (0, 1)))
        columns = [special.softmax(logs, axis=1)[:, :-1]]
        first = self.free
        for (model, own), problem in zip(self.parts, self.problems, strict=True):
            padded = np.zeros((len(steps), KERNEL.law_size))
            padded[:, model.slots] = steps[:, first : (first := first + len(own))]
            columns.append(
                model.unpadded(likelihood.displace(*problem, model.padded(own), padded.T).T)
            )
        return np.hstack(columns)

    def proper(self, x: Array, step: Array) -> Iterator[tuple[float, Array]]:
        """The log-likelihood and parameters there, unless a part has collapsed."""
        best = self(step[None])[0]
        lightest = min(weight for weight, _, _ in self.law.split(list(best)))
        if lightest * len(x) >= 2 and not (step[self.scales] < _SHRINK + 1e-3).any():
            yield self.law.loglik(x, *best), best


def _match(law: Mixture, x: Array, start: Array) -> Iterator[tuple[float, Array]]:
    """The root, nearest a start, of as many equations of moments as there are parameters."""
    from scipy import optimize

    parameters = _Steps(law, start)
    orders = np.arange(1, len(start) + 1)[:, None, None]
    centre = x.mean()
    unit = x.std()
    goal = (((x - centre) / unit) ** orders).mean(axis=-1)
    size = (np.abs((x - centre) / unit) ** orders).mean(axis=-1)

    def terms(steps: Array) -> Array:
        """By order, step and node of the quadrature."""
        nodes = (
            (weight, *part.nodes(*own))
            for weight, part, own in law.split(list(parameters(steps).T[..., None]))
        )
        return np.array(sum(w * v * ((at - centre) / unit) ** orders for w, at, v in nodes))

    def misses(steps: Array) -> Array:
        found: Array = np.nan_to_num((terms(steps).sum(axis=-1) - goal) / size, nan=1e6)
        return np.clip(found, -1e6, 1e6)

    def residuals(step: Array) -> Array:
        return misses(step[None])[:, 0]

    def slopes(step: Array) -> Array:
        ahead, behind = np.split(misses(step + parameters.probes[1:]), 2, axis=1)
        return (ahead - behind) / (2 * _STEP)

    found = optimize.least_squares(
        residuals,
        parameters.probes[0],
        slopes,
        tuple(np.transpose(parameters.bounds)),
        gtol=1e-14,
        max_nfev=200,
    )
    # Where the outermost nodes still count, a tail is too heavy for these moments to exist.
    if max(np.abs(found.fun).max(), np.abs(terms(found.x[None])[..., [0, -1]]).max()) < 1e-7:
        yield from parameters.proper(x, found.x)


def _climb(law: Mixture, x: Array, start: Array) -> Iterator[tuple[float, Array]]:
    """The maximum of the likelihood nearest a start."""
    from scipy import optimize

    parameters = _Steps(law, start)
    probes = parameters.probes
    bounds = parameters.bounds
    base = float(np.nan_to_num(law.logpdf(x, *start), neginf=0.0).mean())

    def cost(steps: Array) -> Array:
        mean = law.logpdf(x, *parameters(steps).T[..., None]).mean(axis=1)
        return np.where(np.isfinite(mean), base - mean, 1e3)

    def cost_at(step: Array) -> float:
        return float(cost(step[None])[0])

    def with_slope(step: Array) -> tuple[float, Array]:
        costs = cost(step + probes)
        ahead, behind = np.split(costs[1:], 2)
        return float(costs[0]), (ahead - behind) / (2 * _STEP)

    found = optimize.minimize(
        with_slope,
        probes[0],
        jac=True,
        method="SLSQP",
        bounds=bounds,
        options={"ftol": 1e-14, "maxiter": 300},
    )
    if not np.abs(with_slope(found.x)[1]).max() < 1e-4:
        # The maximum lies against a part's bound, where the slope never vanishes.
        found = optimize.minimize(
            cost_at,
            found.x,
            method="Nelder-Mead",
            bounds=bounds,
            options={"xatol": 1e-6, "fatol": 1e-10, "maxfev": 4000},
        )
    if found.fun < 1e3:
        yield from parameters.proper(x, found.x)


def _ordered(law: Mixture, params: Array) -> Array:
    """Of parts with the same distribution, the one with the lower median comes first."""
    parts = law.split(list(params))
    kinds = _kinds(law)
    ranked = sorted(parts, key=lambda part: float(part[1].quantile(0.5, False, *part[2])))
    queues = {kind: iter([part for part in ranked if part[1] is law.parts[kind]]) for kind in kinds}
    weights, _, owns = zip(*(next(queues[kind]) for kind in kinds), strict=True)
    return np.concatenate([weights[:-1], *owns])
