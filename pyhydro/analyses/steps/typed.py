"""Lists, priors and assignments, as people type them after a flag or into a box."""

import re
from collections.abc import Callable
from typing import Any

from pyhydro import priors
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.inference.groups import RatingErrors
from pyhydro.inference.mcmc import MCMC
from pyhydro.priors import Prior


def numbers(text: str | None, name: str) -> list[Any] | None:
    try:
        values = None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise DataError(f"{named(name)} takes numbers separated by commas, not {text!r}") from None
    return values and [int(value) if value.is_integer() else value for value in values]


def each(texts: list[str] | None, name: str, read: Callable[[str], Any], example: str) -> list[Any]:
    result = []
    for text in texts or ():
        try:
            result.append(read(text.strip()))
        except DataError:
            raise
        except (ValueError, TypeError):
            raise DataError(f"{named(name)} takes the form {example}, not {text!r}") from None
    return result


def assignments(
    texts: list[str] | None, name: str, read: Callable[[str], Any], example: str
) -> dict[str, Any] | None:
    def pair(text: str) -> tuple[str, Any]:
        key, _, value = text.partition("=")
        return key.strip(), read(value.strip())

    return dict(each(texts, name, pair, example)) or None


def prior(text: str) -> Prior:
    match = re.fullmatch(r"([a-z_]+)(?:\((.*)\))?", text.strip())
    if not match or match[1] not in priors.__all__:
        raise ValueError(text)
    made: Prior = getattr(priors, match[1])(*(map(float, match[2].split(",")) if match[2] else ()))
    return made


def sampler(texts: list[str] | None) -> MCMC | None:
    settings = assignments(texts, "mcmc", float, "cycles=200")
    if settings and (unknown := settings.keys() - vars(MCMC()).keys()):
        raise DataError(
            f"{named('mcmc')} has no setting {unknown.pop()!r}; it has {', '.join(vars(MCMC()))}"
        )
    return MCMC(**settings) if settings else None


def years(text: str, name: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"\s*(\d+)\s*(?:(?:-|:|,|\.\.)\s*(\d+))?\s*", text)):
        raise DataError(f"{named(name)} takes a span of years such as 1850-1909, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def rating_errors(texts: list[str] | None) -> RatingErrors | None:
    def pair(text: str) -> tuple[tuple[int, int], Prior]:
        span, law = re.split(r"[=:]\s*(?=[a-z])", text)
        return years(span, "rating_error"), prior(law)

    pairs = each(texts, "rating_error", pair, "1850-1909=triangular(0.8,1.1,1.6)")
    if len(dict(pairs)) < len(pairs):
        raise DataError(f"{named('rating_error')} gives one span twice")
    return RatingErrors.by_years(dict(pairs)) if pairs else None
