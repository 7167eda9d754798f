"""A distribution, a method and their constraints, checked once and told to the kernels."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, choice, real
from pyhydro.base.errors import DataError
from pyhydro.base.native import FAMILY, KERNEL, PRIOR
from pyhydro.base.prior import kind_of, values_of
from pyhydro.base.wording import named, one_of, option
from pyhydro.distributions.distribution import distribution
from pyhydro.distributions.law import CONVENTIONS, METHODS, SMALLEST_SHAPE, Kernel, Law
from pyhydro.distributions.moments import as_parameters, names_in_words
from pyhydro.distributions.registry import find_law
from pyhydro.inference.titles import METHOD_TITLES
from pyhydro.priors import Prior

#: The places of a law's parameters in the kernels. Its shapes follow, in their order.
LOCATION, SCALE, SHAPE = range(3)
_PLACES = {"location": LOCATION, "scale": SCALE, "rate": SCALE}
_METHOD_ALIASES = {"bay": "bayes", "mle": "ml"}
#: The method of a model whose every parameter is fixed.
GIVEN = "given"
IN_HYDRO3 = (
    *("normal", "lognormal", "exponential1", "exponential2", "gumbel", "gumbel_min", "gpd2"),
    *("gpd3", "gev", "gev_min", "pearson3", "logpearson3", "poisson"),
)


class Problem(NamedTuple):
    """The first arguments of every likelihood kernel: see kernels/likelihood/problem.f90."""

    family: int
    sense: int
    bounded: bool
    held: Integers
    given: Array
    lowest: Array
    highest: Array
    prior: Integers
    prior_values: Array


def prior_arrays(priors: Mapping[int, Prior], size: int) -> tuple[Integers, Array]:
    """For `size` parameters, the number of each one's prior and a column of its values."""
    kinds = np.full(size, PRIOR.flat, dtype=np.int32)
    values = np.zeros((size, KERNEL.prior_size))
    for place, prior in priors.items():
        kinds[place] = getattr(PRIOR, kind_of(prior))
        values[place, : len(values_of(prior))] = values_of(prior)
    return kinds, values.T


@dataclass(frozen=True, eq=False)
class Model:
    law: Law
    method: str
    fixed: Mapping[str, float] = field(default_factory=dict)
    priors: Mapping[str, Prior] = field(default_factory=dict)
    convention: str | None = None

    @property
    def is_given(self) -> bool:
        """Every parameter is fixed, so nothing is estimated."""
        return self.method == GIVEN

    def under(self, convention: object) -> "Model":
        if convention is None:
            return self
        name = choice(str(convention).replace(" ", ""), "convention", CONVENTIONS)
        if name == "hydro3" and self.law.name not in IN_HYDRO3:
            raise DataError(
                f"HYDRO 3 does not have {self.law.in_words}; it has {', '.join(IN_HYDRO3)}"
            )
        return replace(self, convention=name)

    @cached_property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name in self.law.parameters if name not in self.fixed)

    @property
    def fewest(self) -> int:
        """The smallest sample that leaves something over after the parameters."""
        return max(len(self.law.parameters) - len(self.fixed) + 1, 3)

    @property
    def cost(self) -> int:
        """The rough work for each value, against a closed form's. It sizes the blocks."""
        if self.law.kernel is None:
            return 1 if self.method == "lmom" else 64
        slow = self.law.kernel.family in (FAMILY.beta, FAMILY.pearson) or self.priors
        return 8 if slow else 1

    @cached_property
    def kernel(self) -> Kernel:
        assert self.law.kernel is not None
        return self.law.kernel

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each parameter, free or pinned, stands among the kernel's."""
        shapes = [name for name in (*self.law.parameters, *self.law.pinned) if name not in _PLACES]
        return _PLACES | {name: SHAPE + i for i, name in enumerate(shapes)}

    @cached_property
    def slots(self) -> list[int]:
        return [self.places[name] for name in self.law.parameters]

    @cached_property
    def held(self) -> dict[int, float]:
        used = max(SHAPE, *self.places.values()) + 1
        known = {self.places[name]: v for name, v in {**self.law.pinned, **self.fixed}.items()}
        return dict.fromkeys(range(used, KERNEL.law_size), 0.0) | known

    def padded(self, params: Array) -> Array:
        result = np.zeros((*params.shape[:-1], KERNEL.law_size))
        result[..., self.slots] = params
        for slot, value in self.held.items():
            result[..., slot] = value
        return result

    def unpadded(self, padded: Array) -> Array:
        """Fixed values come back exactly as they were given."""
        params = padded[..., self.slots]
        for name, value in self.fixed.items():
            params[..., self.law.parameters.index(name)] = value
        return params

    @cached_property
    def branches(self) -> list[Problem]:
        """The separate searches that together cover the distribution."""
        low, high = self.kernel.regular
        halves = (1, -1) if self.kernel.bounded and self.fixed and low < 0 < high else (0,)
        return [
            self._problem(sense, half, False) for sense in self.kernel.senses for half in halves
        ]

    def around(self, params: Array, *, one_sided: bool = False, wide: bool = False) -> Problem:
        """The branch that holds an estimate.

        `one_sided` keeps the distribution's bound on the same side. `wide` lifts the limits of
        regularity.
        """
        scale, shape = self.padded(params)[[SCALE, SHAPE]]
        sense = self.kernel.senses[0] if len(self.kernel.senses) == 1 else -np.sign(scale * shape)
        half = np.sign(scale if self.kernel.family == FAMILY.pearson else shape)
        split = self.kernel.bounded and (one_sided or bool(self.fixed))
        return self._problem(int(sense), int(half) if split else 0, wide)

    def _problem(self, sense: int, half: int, wide: bool) -> Problem:
        kernel = self.kernel
        held = self.held
        size = KERNEL.law_size
        given = np.zeros(size)
        lowest = np.full(size, -np.inf)
        highest = np.full(size, np.inf)
        # A fixed bound takes away the spike that the likelihood has where that bound meets a value.
        anchored = kernel.bounded and LOCATION in held
        lowest[SHAPE:], highest[SHAPE:] = kernel.domain if wide or anchored else kernel.regular
        if kernel.family == FAMILY.beta and SCALE not in held and not wide:
            highest[SHAPE + 1] = kernel.regular[1]
        if half and lowest[SHAPE] < 0 < highest[SHAPE]:
            (lowest if half > 0 else highest)[SHAPE] = half * SMALLEST_SHAPE
        for slot, value in held.items():
            shaped = slot >= SHAPE and slot in self.slots and kernel.bounded
            given[slot] = _working_shape(kernel.family, value, half) if shaped else value
        holds = np.array([slot in held for slot in range(size)], dtype=np.int32)
        priors = prior_arrays({self.places[name]: p for name, p in self.priors.items()}, size)
        return Problem(kernel.family, sense, kernel.bounded, holds, given, lowest, highest, *priors)


def _working_shape(family: int, shape: float, half: int) -> float:
    if family == FAMILY.pearson:
        return 2 * half / math.sqrt(shape)
    if family == FAMILY.beta:
        return 1 / math.sqrt(shape)
    return -shape if family == FAMILY.galton else shape


def _by_parameter(given: Any, what: str, law: Law, allowed: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise DataError(f"{what} must be a dict by parameter name, not {given!r:.60}")
    if unknown := [name for name in given if name not in allowed]:
        raise DataError(
            f"{named(what)} names {unknown[0]!r}, but for {law.in_words} it can take: "
            f"{', '.join(allowed) or 'nothing'}"
        )
    return dict(given)


@lru_cache(maxsize=128)
def _unconstrained(law: Law, method: str) -> Model:
    return Model(law, method)


def _given_model(law: Law, fixed: Mapping[str, Any], priors: Any) -> Model:
    if priors:
        raise DataError(f"every parameter is fixed, so {named('priors')} do not apply")
    return Model(law, GIVEN, distribution(law, **fixed).params)


def make_model(law: str | Law, method: str | None, fixed: Any = None, priors: Any = None) -> Model:
    found = find_law(law)
    if isinstance(fixed, Mapping):
        fixed = as_parameters(found, fixed)
        if set(fixed) == set(found.parameters):
            return _given_model(found, fixed, priors)
        if any(str(name).endswith(("mean", "sd", "skew")) for name in fixed):
            raise DataError(
                f"moments are fixed all together; {found.in_words} takes {names_in_words(found)}"
            )
    if method is None:
        method = "lmom" if "lmom" in found.methods else "ml"
    method = choice(_METHOD_ALIASES.get(str(method).lower(), method), "method", METHODS)
    if method not in found.methods:
        raise DataError(
            f"{found.in_words} has no estimator by {METHOD_TITLES[method]}; use "
            f"{one_of('method', found.methods)}"
        )
    if fixed is None and priors is None:
        return _unconstrained(found, method)
    fixed = _by_parameter({} if fixed is None else fixed, "fixed", found, found.fixable())
    fixed = {name: real(value, f"the fixed {name}") for name, value in fixed.items()}
    if fault := found.fixed_fault(fixed):
        raise DataError(f"invalid fixed parameters for {found.in_words}: {fault}")
    if priors and method not in ("ml", "bayes"):
        raise DataError(f"priors need {option('method', 'bayes')} or {option('method', 'ml')}")
    if priors and found.kernel is None:
        raise DataError(f"priors need a single distribution, which {found.in_words} is not")
    free = tuple(name for name in found.parameters if name not in fixed)
    priors = _by_parameter({} if priors is None else priors, "priors", found, free)
    for name, prior in priors.items():
        if not isinstance(prior, Prior):
            raise DataError(
                f"the prior for {name} must come from pyhydro.priors, not {prior!r:.60}"
            )
        if kind_of(prior) == "beta" and (name, found.name) != ("shape", "gev"):
            raise DataError("priors.gev_shape() is for the shape of the GEV distribution only")
    return Model(found, method, fixed, {n: p for n, p in priors.items() if kind_of(p) != "flat"})
