"""Samples a posterior of any size (see joint.f90), and finds its mode."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import blocks
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import FitError
from pyhydro.inference.mcmc import MCMC, Diagnostics, Keeper, quality

#: 4,000 draws, which are nearly independent where the posterior has one hill.
SETTINGS = MCMC(cycles=130, burn=1 / 13, thin=3)
WANTED = 1000
_FREEDOM = 6.0
_PILOTS = (150, 150, 200, 300, 500, 1200)


class Target(NamedTuple):
    #: The kernel, from its arguments centre to u.
    sweeps: Callable[..., Any]
    #: For points in rows, the log-density whose highest point is the estimate.
    heights: Callable[[Array], Array]
    #: The work for one point, in values.
    cost: int


class Shape(NamedTuple):
    """What the posterior looks like, and a point in it."""

    centre: Array
    root: Array
    point: Array


def _run(target: Target, shape: Shape, u: Any, jump: float, count: int, rng: Any) -> Any:
    fresh, steps = rng.standard_normal((2, count, len(u)))
    fresh *= np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (count, 1)))
    noise = fresh.T, steps.T * jump, rng.standard_exponential((count, 2)).T
    chain, taken = target.sweeps(shape.centre, shape.root, _FREEDOM, *noise, u)
    return chain.T, taken / count


def explore(target: Target, start: Array, root: Array) -> Shape:
    """Short runs, each of which learns the centre and spread for the next. They have their own
    seed, so that the estimate does not depend on the caller's."""
    rng = np.random.default_rng(0)
    size = len(start)
    for reach in 0.5 * 1.5 ** np.arange(14):
        if np.isfinite(target.heights(start[None])[0]):
            break
        tried = start + reach * rng.standard_normal((200, size)) @ root.T
        heights = target.heights(tried)
        start = tried[heights.argmax()] if np.isfinite(heights.max()) else start
    else:
        raise FitError("no distribution agrees with both the sample and the priors")
    shape = Shape(start, root, start)
    for count in _PILOTS * (1 + size // 8):
        u = np.linalg.solve(shape.root, shape.point - shape.centre)
        chain, rates = _run(target, shape, u, 2 / size**0.5, count * (1 + size // 6), rng)
        if rates.sum() < 0.06:
            shape = Shape(chain[-1], shape.root / 4, chain[-1])
            continue
        later = chain[len(chain) // 4 :]
        spread = np.atleast_2d(np.cov(later.T))
        spread += 0.01 * shape.root @ shape.root.T
        shape = Shape(later.mean(axis=0), np.linalg.cholesky(spread), chain[-1])
    return shape


def mode(target: Target, shape: Shape) -> Array:
    """A pattern search, which a prior's corner does not upset."""
    rng = np.random.default_rng(0)
    size = len(shape.point)
    axes = np.diag(np.sqrt((shape.root**2).sum(axis=1)) / 2)
    directions = np.vstack([axes, shape.root.T, rng.standard_normal((size, size)) @ shape.root.T])
    pair = np.array([shape.point, shape.centre])
    point = pair[target.heights(pair).argmax()]
    reach = 0.5
    last = np.zeros(size)
    for _ in range(400):
        moves = np.vstack([0 * last, last, 3 * last, reach * directions, -reach * directions])
        best = int(target.heights(point + moves).argmax())
        point = point + moves[best]
        last = (last + moves[best]) / 1.5
        reach *= 1.0 if best else 0.3
        if reach < 1e-4:
            break
    return np.asarray(point)


def sample(
    target: Target,
    shape: Shape,
    published: Callable[[Array], Array],
    columns: dict[str, int],
    settings: MCMC | None,
    rng: np.random.Generator,
) -> tuple[Array, Diagnostics, list[Doubt]]:
    """The draws as `published`, the diagnostics of these `columns`, and warnings."""
    plan = settings or SETTINGS
    size = len(shape.point)
    kept = Keeper(plan)
    jump = 2 / size**0.5
    accepted = []
    u = np.linalg.solve(shape.root, shape.point - shape.centre)
    for block in blocks(plan.cycles * plan.cycle_length, max(2 * target.cost, 128)):
        chain, rates = _run(target, shape, u, jump, block.stop - block.start, rng)
        jump *= (
            plan.shrink
            if rates[1] <= plan.min_rate
            else plan.grow
            if rates[1] >= plan.max_rate
            else 1
        )
        accepted.append(rates.mean())
        kept.add(chain)
    draws, trace = map(published, kept.finish())
    figures: Sequence[Any] = list(
        zip(*(quality(draws[:, j]) for j in columns.values()), strict=True)
    )
    sizes, r_hats = (dict(zip(columns, values, strict=True)) for values in figures)
    worst = min(sizes, key=sizes.__getitem__)
    poor = sizes[worst] < (WANTED if settings is None else 100) or max(r_hats.values()) > 1.05
    text = (
        f"the MCMC chain gives only {sizes[worst]:.0f} effective draws of {worst} (R-hat "
        f"{max(r_hats.values()):.2f}), so the confidence limits are rough; run more cycles or "
        "give priors"
    )
    rate = dict.fromkeys(columns, float(np.mean(accepted)))
    doubts = [Doubt(Code.POOR_MIXING, text, Remedy("mcmc"))] if poor else []
    return draws, Diagnostics(rate, sizes, r_hats, trace, plan, together=True), doubts
