"""HYDRO 3's sampler (III.2): its settings, its run, and how far to trust it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, positive, real, whole
from pyhydro.base.blocks import BLOCK_VALUES, blocks, interruptible
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.native import likelihood
from pyhydro.base.tabular import Tabular, frame
from pyhydro.base.wording import either, named, option
from pyhydro.inference.dependence import autocorrelation_time, autocovariances, midranks
from pyhydro.inference.draws import kernel_sample
from pyhydro.inference.model import SCALE, SHAPE, Model
from pyhydro.inference.sample import Sample

if TYPE_CHECKING:
    import pandas as pd

_MOST_DRAWS = 2_000_000
_LONGEST_CHAIN = 2_000_000
#: A chain needs about so many times the usual cycles to match the default importance sampling.
_MORE_CYCLES = 30


@dataclass(frozen=True, kw_only=True)
class MCMC:
    """The sampler's settings. The defaults are HYDRO 3's.

    Parameters
    ----------
    cycles, cycle_length : int
        Jumps are adapted after each cycle of this many iterations.
    min_rate, max_rate : float
        The acceptance rates at which a jump is multiplied by `shrink` or by `grow`.
    shrink, grow : float
    burn : float
        The fraction of the chain that is dropped.
    thin : int
        One of this many remaining iterations is kept.
    """

    cycles: int = 100
    cycle_length: int = 100
    min_rate: float = 0.1
    max_rate: float = 0.5
    shrink: float = 0.9
    grow: float = 1.1
    burn: float = 0.5
    thin: int = 5

    def __post_init__(self) -> None:
        for name in ("cycles", "cycle_length", "thin"):
            object.__setattr__(self, name, whole(getattr(self, name), name, 1, 10**6))
        if not 0 <= real(self.min_rate, "min_rate") < real(self.max_rate, "max_rate") <= 1:
            raise DataError("the rates must satisfy 0 <= min_rate < max_rate <= 1")
        if not positive(self.shrink, "shrink") <= 1 <= real(self.grow, "grow"):
            raise DataError("the factors must satisfy 0 < shrink <= 1 <= grow")
        if not 0 <= real(self.burn, "burn") < 1:
            raise DataError(f"burn is a fraction from 0 to below 1, not {self.burn:g}")
        length = self.cycles * self.cycle_length
        if length * (1 - self.burn) < 10 * self.thin or length > 10**8:
            raise DataError("the settings must keep 10 draws or more, of at most 1e8 iterations")


def stride_of(settings: MCMC) -> int:
    """The diagnostics hold one iteration in this many."""
    return math.ceil(settings.cycles * settings.cycle_length / _LONGEST_CHAIN)


class Keeper:
    """Takes a chain a block at a time, and holds only its draws and a trace of bounded length."""

    def __init__(self, settings: MCMC) -> None:
        length = settings.cycles * settings.cycle_length
        self._first = int(settings.burn * length)
        self._settings = settings
        self._seen = 0
        self._draws = list[Array]()
        self._trace = list[Array]()
        if (kept := -(-(length - self._first) // settings.thin)) > _MOST_DRAWS:
            raise DataError(
                f"these settings would keep {kept:,} draws, and the most is {_MOST_DRAWS:,}; run "
                f"fewer cycles, or set thin to {-(-(length - self._first) // _MOST_DRAWS)} or more"
            )

    def add(self, rows: Array) -> None:
        ahead = self._first - self._seen
        thin = self._settings.thin
        stride = stride_of(self._settings)
        self._draws.append(rows[max(ahead, ahead % thin) :: thin].copy())
        self._trace.append(rows[-self._seen % stride :: stride].copy())
        self._seen += len(rows)

    def finish(self) -> tuple[Array, Array]:
        return np.concatenate(self._draws), np.concatenate(self._trace)


# A short, abrupt run that chooses the first jumps, which the paper leaves open.
_PILOT = MCMC(cycles=25, cycle_length=20, min_rate=0.2, shrink=0.5, grow=1.5)


@dataclass(frozen=True, eq=False)
class Diagnostics(Tabular):
    """By free parameter: acceptance rate after the burn-in, effective sample size, split R-hat.

    `chain` has a row for every iteration, the burn-in included; past two million, for evenly
    spaced ones. Where the parameters move `together`, they share one acceptance rate.
    """

    acceptance: dict[str, float]
    effective_size: dict[str, float]
    r_hat: dict[str, float]
    chain: Array
    settings: MCMC
    together: bool = False

    def to_frame(self) -> pd.DataFrame:
        return frame(
            {name: getattr(self, name) for name in ("acceptance", "effective_size", "r_hat")}
        )


def quality(draws: Array) -> tuple[float, float]:
    """Effective size and split R-hat of the normal scores, which a heavy tail cannot upset."""
    if draws.min() == draws.max():
        return 1.0, np.inf
    scores = special.ndtri((midranks(draws) - 0.5) / len(draws))
    half = len(scores) // 2
    halves = scores[: 2 * half].reshape(2, half)
    ratio = halves.mean(axis=1).var(ddof=1) / halves.var(axis=1, ddof=1).mean()
    size = len(scores) / max(autocorrelation_time(autocovariances(scores)), 1.0)
    return size, float(np.sqrt((half - 1) / half + ratio))


def sample_posterior(
    model: Model, mode: Array, sample: Sample, settings: MCMC, rng: np.random.Generator
) -> tuple[Array, Diagnostics, list[Doubt]]:
    """The draws kept, their diagnostics, and warnings."""
    problem = model.around(mode, wide=True)
    data = kernel_sample(model, sample)
    theta = likelihood.curvature(*problem, *data, model.padded(mode))[0]
    jumps = 2 / np.sqrt(sample.size) * np.where(np.arange(len(theta)) < SHAPE, theta[SCALE], 1)

    def run(plan: MCMC, kept: Keeper) -> Array:
        rule = (plan.min_rate, plan.max_rate, plan.shrink, plan.grow)
        # One cycle cannot be cut. After Ctrl-C nothing reads the `theta` and `jumps` that it moves.
        is_long = plan.cycle_length * sample.size > BLOCK_VALUES
        metropolis = interruptible(likelihood.metropolis, is_long)
        parts = []
        for block in blocks(plan.cycles, plan.cycle_length * (1 + sample.size // 16)):
            size = block.stop - block.start, plan.cycle_length, len(theta)
            noise = rng.standard_normal(size).T, rng.standard_exponential(size).T
            chain, rates = metropolis(*problem, *data, *noise, rule, theta, jumps)
            kept.add(model.unpadded(chain.T.reshape(-1, len(theta))))
            parts.append(rates.T)
        return np.concatenate(parts)

    kept = Keeper(settings)
    run(_PILOT, Keeper(_PILOT))
    rates = run(settings, kept)
    (draws, chain) = kept.finish()
    accepted = rates[int(settings.burn * len(rates)) :].mean(axis=0)
    acceptance = {}
    sizes = {}
    r_hats = {}
    problems = []
    for name in model.free:
        column = model.law.parameters.index(name)
        acceptance[name] = float(accepted[model.slots[column]])
        sizes[name], r_hats[name] = quality(draws[:, column])
        if sizes[name] < 100 or r_hats[name] > 1.05 or not 0.05 < acceptance[name] < 0.75:
            problems.append(
                f"{name} (effective sample size {sizes[name]:.0f}, R-hat {r_hats[name]:.2f}, "
                f"acceptance rate {acceptance[name]:.0%})"
            )
    text = (
        f"the MCMC chain mixes poorly for {' and '.join(problems)}; give priors, or run more "
        f"cycles, such as {_MORE_CYCLES * settings.cycles}. The limits then come from the chain "
        "alone, so only a far longer one steadies them"
    )
    doubts = [Doubt(Code.POOR_MIXING, text, Remedy("mcmc"))] if problems else []
    return draws, Diagnostics(acceptance, sizes, r_hats, chain, settings), doubts


def check_sampler(method: str, mcmc: object) -> None:
    if mcmc is not None and not (isinstance(mcmc, MCMC) and method == "bayes"):
        takes = either(" takes a pyhydro.MCMC, and", "")
        raise DataError(f"{named('mcmc')}{takes} goes with {option('method', 'bayes')}")
