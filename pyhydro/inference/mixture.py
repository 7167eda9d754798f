"""The likelihood fit of a mixture of two laws (Brunet-Moret, 2.6).

That likelihood is infinite wherever one part shrinks onto a single value. The fit is the best
local maximum at which each part keeps a spread and at least two values' worth of weight.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.native import KERNEL, likelihood
from pyhydro.inference.model import SCALE, Model
from pyhydro.laws.composite import Mixture
from pyhydro.laws.law import Law
from pyhydro.laws.samples import Batch

#: Fits one law to some values.
PartFit = Callable[[Law, Array], Array]
_SHRINK = -0.95
_STEP = 1e-6


def fit_mixtures(law: Mixture, batch: Batch, start: Array | None, fit: PartFit) -> Array:
    result = np.full((len(batch), len(law.parameters)), np.nan)
    for row, values, size in zip(result, batch.values, batch.sizes, strict=True):
        x = values[:size]
        found = [] if start is None else list(_climb(law, x, start))
        found = found or [top for guess in _guesses(law, x, fit) for top in _climb(law, x, guess)]
        if found:
            row[:] = _ordered(law, max(found, key=lambda top: top[0])[1])
    return result


def _guesses(law: Mixture, x: Array, fit: PartFit) -> Iterator[Array]:
    """Each part fitted to one side of a cut through the sample, or to its core and its wings."""
    rank = (np.arange(len(x)) + 0.5) / len(x)
    cuts = [rank < share for share in (0.15, 0.3, 0.5, 0.7, 0.85)] + [np.abs(rank - 0.5) < 0.3]
    for chosen in cuts + ([] if law.parts[0] is law.parts[1] else [~cut for cut in cuts]):
        parts = [
            fit(part, x[side]) for part, side in zip(law.parts, (chosen, ~chosen), strict=True)
        ]
        if np.isfinite(guess := np.concatenate([[chosen.mean()], *parts])).all():
            yield guess


def _climb(law: Mixture, x: Array, start: Array) -> Iterator[tuple[float, Array]]:
    """The log-likelihood and parameters at the maximum nearest a start, if it is a proper one."""
    from scipy import optimize

    parts = [(Model(part, "ml"), np.array(own)) for _, part, own in law.split(list(start))]
    problems = [model.around(own) for model, own in parts]
    slots = [slot for model, _ in parts for slot in model.slots]
    base = float(np.nan_to_num(law.logpdf(x, *start), neginf=0.0).mean())

    def parameters(steps: Array) -> Array:
        columns, first = [special.expit(steps[:, :1] + special.logit(start[0]))], 1
        for (model, own), problem in zip(parts, problems, strict=True):
            padded = np.zeros((len(steps), KERNEL.law_size))
            padded[:, model.slots] = steps[:, first : (first := first + len(own))]
            columns.append(
                model.unpadded(likelihood.displace(*problem, model.padded(own), padded.T).T)
            )
        return np.hstack(columns)

    def cost(steps: Array) -> Array:
        mean = law.logpdf(x, *parameters(steps).T[..., None]).mean(axis=1)
        return np.where(np.isfinite(mean), base - mean, 1e3)

    probes = _STEP * np.vstack([np.zeros(len(start)), np.eye(len(start)), -np.eye(len(start))])

    def with_slope(step: Array) -> tuple[float, Array]:
        costs = cost(step + probes)
        ahead, behind = np.split(costs[1:], 2)
        return float(costs[0]), (ahead - behind) / (2 * _STEP)

    bounds = [
        (-12.0, 12.0),
        *((_SHRINK, None) if slot == SCALE else (None, None) for slot in slots),
    ]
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
            lambda step: cost(step[None])[0],
            found.x,
            method="Nelder-Mead",
            bounds=bounds,
            options={"xatol": 1e-6, "fatol": 1e-10, "maxfev": 4000},
        )
    best = parameters(found.x[None])[0]
    collapsed = (found.x[1:][np.equal(slots, SCALE)] < _SHRINK + 1e-3).any()
    if found.fun < 1e3 and not collapsed and min(best[0], 1 - best[0]) * len(x) >= 2:
        yield law.loglik(x, *best), best


def _ordered(law: Mixture, params: Array) -> Array:
    """Of two parts with the same law, the one with the lower median comes first."""
    (weight, first, one), (_, second, two) = law.split(list(params))
    if first is second and first.quantile(0.5, False, *one) > second.quantile(0.5, False, *two):
        return np.array([1 - weight, *two, *one])
    return params
