"""The ways in which programs and books write a distribution's parameters. Each is a row."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.distributions.law import Law
from pyhydro.distributions.scaled import ScaledLaw


class Parameters:
    """A distribution's parameters by name, each with a value for every fit."""

    def __init__(self, law: Law, rows: Array) -> None:
        self.law = law
        self.named: dict[str, Any] = {
            **law.pinned,
            **dict(zip(law.parameters, rows.T, strict=True)),
        }
        self.location = self.named.get("location", math.nan)
        self.scale = self.named.get("scale", math.nan)
        self.shape = self.named.get("shape", math.nan)

    def moments(self) -> tuple[Any, ...]:
        """The mean, deviation and skew; of the logarithms, for a distribution of logarithms."""
        law = cast(ScaledLaw, self.law)
        mean, variance, third, _ = law.reduced.cumulants(
            *(self.named[k] for k in law.reduced.shapes)
        )
        scale = law.sense * self.scale
        skew = np.sign(scale) * third / variance**1.5
        return self.location + scale * mean, np.abs(scale) * np.sqrt(variance), skew


class Slot(NamedTuple):
    title: str
    #: What else people call it.
    aliases: str = ""
    has_unit: bool = True

    def takes(self, name: str) -> bool:
        return spelt(name) in (spelt(self.title), *map(spelt, self.aliases.split()))


class Notation(NamedTuple):
    laws: str
    title: str
    slots: tuple[Slot, ...]
    values: Callable[[Parameters], Sequence[Any]]


class Arrangement(NamedTuple):
    """A notation, and the slot that each of someone's parameters fills."""

    notation: Notation
    places: tuple[int, ...]

    @property
    def slots(self) -> list[Slot]:
        return [self.notation.slots[place] for place in self.places]

    def values(self, law: Law, rows: Array) -> Array:
        every = self.notation.values(Parameters(law, rows))
        return np.stack([np.broadcast_to(every[place], len(rows)) for place in self.places], axis=1)


_GREEK = {"μ": "mu", "µ": "mu", "σ": "sigma", "ξ": "xi", "α": "alpha", "β": "beta", "γ": "gamma"}
_GREEK |= {"δ": "delta", "κ": "kappa", "λ": "lambda", "ζ": "zeta", "θ": "theta", "é": "e"}


def spelt(name: str) -> str:
    return "".join(_GREEK.get(letter, letter) for letter in name.lower() if letter.isalnum())


_LOCATION = Slot("location", "loc mu xi u x0 xo m zeta tau position threshold seuil gamma meanlog")
_SCALE = Slot("scale", "sigma alpha beta theta s a b echelle gradex sdlog")
_SHAPE = Slot("shape", "k kappa xi c gamma a alpha beta lambda delta s sigma si gc de forme", False)
_RATE = Slot("rate", "alpha lambda a beta scale")
_MEAN = Slot("mean", "average moyenne xm")
_SD = Slot("sd", "std stdev deviation standard_deviation standard_dev ecart_type")
_SKEW = Slot("skew", "skewness cs g asymetrie", False)
#: Where the moments are the parameters, they go by the parameters' names too.
_AS_LOCATION = Slot("mean", f"{_MEAN.aliases} location loc mu m")
_AS_SCALE = Slot("sd", f"{_SD.aliases} scale sigma s")
_AS_SHAPE = Slot("skew", f"{_SKEW.aliases} shape gamma", False)
_TEN = math.log(10)
_POWER = "gev gev_min glo gpd3"


def _of_logarithms(*prefixes: str) -> tuple[Slot, ...]:
    """The moments, whose names may or may not say that they are of logarithms."""
    slots = []
    for slot in (_AS_LOCATION, _AS_SCALE, _AS_SHAPE):
        said = (f"{prefix}{slot.title} {slot.title}{prefix}" for prefix in prefixes)
        slots.append(
            Slot(f"{prefixes[0]}_{slot.title}", " ".join([slot.title, slot.aliases, *said]), False)
        )
    return tuple(slots)


def _decimal(p: Parameters) -> tuple[Any, ...]:
    mean, deviation, skew = p.moments()
    return mean / _TEN, deviation / _TEN, skew


def _hosking_wakeby(p: Parameters) -> tuple[Any, ...]:
    a, b, c, d, e = p.named.values()
    return e - a + c, a * b, b, c * d, d


def _values_of_lognormal(p: Parameters) -> tuple[Any, ...]:
    mean = np.exp(p.location + p.scale**2 / 2)
    return mean, mean * np.sqrt(np.expm1(p.scale**2))


_OTHER_SIGN = "the shape's other sign, as in Coles, extRemes and evd"
_NATURAL = "the moments of the natural logarithms"
_DECIMAL = "the moments of the decimal logarithms (log10)"
_SCIPY = "SciPy's"
_WITH_SHAPE = (_LOCATION, _SCALE, _SHAPE)
_SHAPE_FIRST = (_SHAPE, _LOCATION, _SCALE)

NOTATIONS = (
    Notation(_POWER, _OTHER_SIGN, _WITH_SHAPE, lambda p: (p.location, p.scale, -p.shape)),
    Notation("gpd2 gpd3", _OTHER_SIGN, (_SCALE, _SHAPE), lambda p: (p.scale, -p.shape)),
    Notation("gev", _SCIPY, _SHAPE_FIRST, lambda p: (p.shape, p.location, p.scale)),
    Notation("gpd2 gpd3", _SCIPY, _SHAPE_FIRST, lambda p: (-p.shape, p.location, p.scale)),
    Notation(
        "gev_min",
        "those of the negated values",
        _WITH_SHAPE,
        lambda p: (-p.location, p.scale, p.shape),
    ),
    Notation(
        "gev_min",
        "those of the negated values, with the shape's other sign",
        _WITH_SHAPE,
        lambda p: (-p.location, p.scale, -p.shape),
    ),
    Notation(
        "gev_min",
        "SciPy's, of the negated values",
        _SHAPE_FIRST,
        lambda p: (p.shape, -p.location, p.scale),
    ),
    Notation(
        "gumbel_min",
        "those of the negated values",
        (_LOCATION, _SCALE),
        lambda p: (-p.location, p.scale),
    ),
    Notation(
        "gumbel_min",
        "ORSTOM's, with a negative scale",
        (_LOCATION, _SCALE),
        lambda p: (p.location, -p.scale),
    ),
    Notation(
        "gumbel gumbel_min exponential2",
        "a rate in place of the scale",
        (_LOCATION, _RATE),
        lambda p: (p.location, 1 / p.scale),
    ),
    Notation("exponential1", "Excel's EXPON.DIST, with a rate", (_RATE,), lambda p: (1 / p.scale,)),
    Notation(
        "normal",
        "the mean and deviation, as in Excel's NORM.DIST",
        (_AS_LOCATION, _AS_SCALE),
        lambda p: (p.location, p.scale),
    ),
    Notation(
        "pearson3",
        "the mean, deviation and skew, as in lmom's pe3 and SciPy's pearson3",
        (_AS_LOCATION, _AS_SCALE, _AS_SHAPE),
        Parameters.moments,
    ),
    Notation(
        "pearson3",
        "SciPy's pearson3",
        (_AS_SHAPE, _AS_LOCATION, _AS_SCALE),
        lambda p: (p.moments()[2], *p.moments()[:2]),
    ),
    Notation("pearson3", "SciPy's gamma", _SHAPE_FIRST, lambda p: (p.shape, p.location, p.scale)),
    Notation(
        "pearson3",
        "Excel's GAMMA.DIST and lmom's gam",
        (_SHAPE, _SCALE),
        lambda p: (p.shape, p.scale),
    ),
    Notation(
        "pearson3 logpearson3",
        "a rate in place of the scale",
        (_LOCATION, _RATE, _SHAPE),
        lambda p: (p.location, 1 / p.scale, p.shape),
    ),
    Notation("logpearson3", _DECIMAL, _of_logarithms("log10", "log"), _decimal),
    Notation("logpearson3", _NATURAL, _of_logarithms("log", "ln"), Parameters.moments),
    Notation(
        "logpearson3",
        "those of the decimal logarithms (log10)",
        _WITH_SHAPE,
        lambda p: (p.location / _TEN, p.scale / _TEN, p.shape),
    ),
    Notation(
        "lognormal",
        f"{_NATURAL}, as in Excel's LOGNORM.DIST",
        _of_logarithms("log", "ln")[:2],
        lambda p: (p.location, p.scale),
    ),
    Notation("lognormal", _DECIMAL, _of_logarithms("log10", "log")[:2], lambda p: _decimal(p)[:2]),
    Notation(
        "lognormal", "the mean and deviation of the values", (_MEAN, _SD), _values_of_lognormal
    ),
    Notation("lognormal", _SCIPY, _SHAPE_FIRST, lambda p: (p.scale, 0.0, np.exp(p.location))),
    Notation("lognormal3", _SCIPY, _SHAPE_FIRST, lambda p: (p.shape, p.location, p.scale)),
    Notation(
        "lognormal3",
        "lmom's ln3",
        (_LOCATION, Slot("mu", "meanlog scale", False), Slot("sigma", "sdlog shape", False)),
        lambda p: (p.location, np.log(p.scale), p.shape),
    ),
    Notation(
        "lognormal3",
        "lmom's gno",
        _WITH_SHAPE,
        lambda p: (p.location + p.scale, p.scale * p.shape, -p.shape),
    ),
    Notation(
        "goodrich",
        "lmom's wei and SciPy's weibull_min, with the inverse of the shape",
        _WITH_SHAPE,
        lambda p: (p.location, p.scale, 1 / p.shape),
    ),
    Notation(
        "goodrich frechet", _SCIPY, _SHAPE_FIRST, lambda p: (1 / abs(p.shape), p.location, p.scale)
    ),
    Notation(
        "goodrich", "Excel's WEIBULL.DIST", (_SHAPE, _SCALE), lambda p: (1 / p.shape, p.scale)
    ),
    Notation(
        "wakeby",
        "Hosking's, as in lmom",
        (
            _LOCATION,
            Slot("alpha"),
            Slot("beta", "", False),
            Slot("gamma"),
            Slot("delta", "", False),
        ),
        _hosking_wakeby,
    ),
    Notation(
        f"{_POWER} gpd2 lognormal3 goodrich frechet genexp",
        "the mean, deviation and skew",
        (_MEAN, _SD, _SKEW),
        Parameters.moments,
    ),
    Notation(
        "gumbel gumbel_min exponential2",
        "the mean and deviation",
        (_MEAN, _SD),
        lambda p: p.moments()[:2],
    ),
)
ORSTOM = "ORSTOM's"
_S = Slot("S")
_XO = Slot("XO")


def _of_orstom(laws: str, shape: str) -> Notation:
    slots = (Slot(shape, has_unit=False), _S, _XO)
    return Notation(laws, ORSTOM, slots, lambda p: (p.shape, p.scale, p.location))


#: Brunet-Moret's symbols. They are known by name alone, and then no other notation is tried.
_ORSTOM_NOTATIONS = (
    Notation("normal gumbel", ORSTOM, (_S, _XO), lambda p: (p.scale, p.location)),
    Notation("gumbel_min", ORSTOM, (_S, _XO), lambda p: (-p.scale, p.location)),
    Notation(
        "lognormal",
        ORSTOM,
        (Slot("SI", has_unit=False), _S, _XO),
        lambda p: (p.scale, np.exp(p.location), 0.0),
    ),
    _of_orstom("lognormal3", "SI"),
    _of_orstom("pearson3", "GC"),
    _of_orstom("goodrich frechet genexp", "DE"),
    Notation(
        "beta4",
        ORSTOM,
        (Slot("P", has_unit=False), Slot("Q", has_unit=False), _S, _XO),
        lambda p: (p.named["p"], p.named["q"], p.scale, p.location),
    ),
)
#: Those of its symbols that nobody else uses.
_ORSTOMS_OWN = frozenset({"si", "gc", "de", "xo"})
_USUAL_SLOTS: Mapping[str, Slot] = {"location": _LOCATION, "scale": _SCALE, "shape": _SHAPE}
_SHARED_WITH = {
    "gev": "HYDRO 3, lmom and SciPy",
    "gpd3": "HYDRO 3 and lmom",
    "glo": "lmom",
    "kappa": "lmom",
}


def own_notation(law: Law) -> Notation:
    slots = tuple(
        _USUAL_SLOTS.get(name, Slot(name, has_unit=name in "ace")) for name in law.parameters
    )
    title = "pyhydro's own"
    if law.name in _SHARED_WITH:
        title += f", as in {_SHARED_WITH[law.name]}"
    return Notation(law.name, title, slots, lambda p: [p.named[name] for name in law.parameters])


def notations_of(law: Law) -> list[Notation]:
    return [own_notation(law), *(each for each in NOTATIONS if law.name in each.laws.split())]


def _by_name(notations: Iterable[Notation], names: Sequence[str]) -> Iterator[Arrangement]:
    for notation in notations:
        for chosen in itertools.permutations(range(len(notation.slots)), len(names)):
            if all(notation.slots[at].takes(name) for at, name in zip(chosen, names, strict=True)):
                yield Arrangement(notation, chosen)


def readings(law: Law, names: Sequence[str] | None, count: int) -> list[Arrangement]:
    """Return each way to read the parameters. Unnamed ones fill a whole notation, in order."""
    if names is None:
        whole = (notation for notation in notations_of(law) if len(notation.slots) == count)
        return [Arrangement(notation, tuple(range(count))) for notation in whole]
    if _ORSTOMS_OWN & set(map(spelt, names)):
        of_law = (notation for notation in _ORSTOM_NOTATIONS if law.name in notation.laws.split())
        if as_orstom := list(_by_name(of_law, names)):
            return as_orstom
    return list(_by_name(notations_of(law), names))
