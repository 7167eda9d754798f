"""Profile-likelihood intervals. Each function gives a row of lower ends and one of upper ends."""

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.blocks import LONG_SAMPLE, blocks, interruptible
from pyhydro.base.native import KERNEL, likelihood
from pyhydro.inference.draws import kernel_sample
from pyhydro.inference.model import LOCATION, SCALE, Model
from pyhydro.inference.sample import Sample

# Probabilities are searched as log-odds, out to about one in 1e12.
_ODDS = 28.0


def has_profile(model: Model) -> bool:
    """A level is profiled through the location or the scale, or else through the only shape."""
    return model.law.kernel is not None and (
        len(model.free) == 1 or not {LOCATION, SCALE} <= model.held.keys()
    )


class Profile:
    def __init__(self, model: Model, params: Array, sample: Sample, level: float) -> None:
        self._model = model
        self._params = params
        self._data = (*kernel_sample(model, sample), model.padded(params))
        self._size = sample.size
        self._root = -special.ndtri((1 - level) / 2)

    def _ends(self, subject: int, tails: Array) -> Array:
        problem = self._model.around(self._params, one_sided=subject != KERNEL.of_level)
        result = np.empty((len(tails), 2))
        search = interruptible(likelihood.profile_ends, self._size >= LONG_SAMPLE)
        for block in blocks(len(tails), 64 * self._size):
            at = tails[block].T
            result[block] = search(*problem, *self._data, subject, at, self._root).T
        turned = result[:, 0] > result[:, 1]
        result[turned] = result[turned, ::-1]
        return result.T

    def parameters(self) -> Array:
        model = self._model
        ends = np.array([self._params, self._params])
        for column, (name, slot) in enumerate(zip(model.law.parameters, model.slots, strict=True)):
            if name in model.free:
                ends[:, column] = self._ends(slot + 1, np.full((1, 2), 0.5))[:, 0]
        return ends

    def _at_both_ends(self, function: str, x: Array, upper: bool) -> Array:
        """With one free parameter, its interval carries over. An open end is a very far one."""
        ends = np.clip(self.parameters(), -1e9, np.inf)
        if "shape" in self._model.free:
            ends[:, -1] = np.clip(ends[:, -1], -1e3, 1e3)
        result: Array = np.sort([getattr(self._model.law, function)(x, upper, *p) for p in ends], 0)
        return result

    def levels(self, q: Array, upper: bool) -> Array:
        if len(self._model.free) == 1:
            return self._at_both_ends("quantile", q, upper)
        result = np.tile(self._model.law.quantile(q, upper, *self._params), (2, 1))
        inside = (q > 0) & (q < 1)
        ends = self._ends(
            KERNEL.of_level, np.stack([1 - q, q] if upper else [q, 1 - q], axis=1)[inside]
        )
        result[:, inside] = np.exp(ends) if self._model.law.logarithmic else ends
        return result

    def probabilities(self, x: Array, upper: bool) -> Array:
        """The probabilities whose level's interval holds x. This serves beyond a bound too."""
        if len(self._model.free) == 1:
            return self._at_both_ends("probability", x, upper)
        odds = np.array([[self._crossing(value, end) for value in x] for end in (1, 0)])
        result: Array = special.expit(-odds[::-1] if upper else odds)
        return result

    def _crossing(self, x: float, end: int) -> float:
        """The log-odds of non-exceedance at which that end of the level's interval is x."""
        from scipy.optimize import brentq

        law = self._model.law
        params = self._params
        spread = np.ptp(law.quantile(np.array([0.25, 0.75]), False, *params))

        def excess(odds: float) -> float:
            level = self.levels(special.expit([-abs(odds)]), odds > 0)[end, 0]
            return float(np.arctan((level - x) / spread))

        here = float(np.clip(special.logit(law.probability(np.float64(x), False, *params)), -4, 4))
        step = -1.0 if (value := excess(here)) > 0 else 1.0
        while abs(here) < _ODDS and not np.isnan(value):
            value = excess(here + step)
            if value * step >= 0:
                return float(
                    brentq(lambda t: np.nan_to_num(excess(t)), here, here + step, xtol=1e-8)
                )
            here = here + step
            step = step * 1.3
        return np.nan if np.isnan(value) else np.inf * step
