"""Lists, priors and assignments, as people type them after a flag or into a box.

Each parser takes what was typed and the name of its option.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.records.time import run_of_months

if TYPE_CHECKING:
    from pyhydro.inference.groups import RatingErrors
    from pyhydro.inference.mcmc import MCMC
    from pyhydro.priors import Prior

_T = TypeVar("_T")
_Key = TypeVar("_Key")
_ABOVE = re.compile(r"^\s*(?:above[:=]?|>)", re.IGNORECASE)


def numbers(text: str | None, name: str) -> list[Any] | None:
    """Whole numbers stay whole."""
    if text is None:
        return None
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise DataError(f"{named(name)} takes numbers separated by commas, not {text!r}") from None
    return [int(value) if value.is_integer() else value for value in values]


def count_or_edges(text: str, name: str) -> Any:
    """Return a number of classes, or the list of their edges."""
    edges = numbers(text, name) or []
    return edges[0] if len(edges) == 1 else edges


def probabilities(text: str, name: str) -> list[float]:
    """As in 1%,0.5% or 0.01,0.005. Mixed, 0.5 might be either."""
    parts = [part.strip() for part in text.split(",")]
    in_percent = {part.endswith("%") for part in parts}
    if len(in_percent) > 1:
        raise DataError(f"{named(name)} takes % after every number or after none, not {text!r}")
    values = numbers(",".join(part.removesuffix("%") for part in parts), name) or []
    return [value / 100 for value in values] if in_percent.pop() else values


def words(text: str, name: str) -> list[str]:
    parts = (part.strip() for part in text.split(","))
    return [part for part in parts if part.lower() not in ("", "none")]


def number_or_word(text: str, name: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def window(text: str, name: str) -> int | str:
    """Days, or a duration with its unit."""
    try:
        return int(text)
    except ValueError:
        if text.replace(".", "").strip().isdecimal():
            raise DataError(
                f"{named(name)} takes whole days, or a duration such as 6h; not {text!r}"
            ) from None
        return text


def word_or_none(text: str, name: str) -> str | None:
    return None if text.lower() == "none" else text


def each(texts: list[str], name: str, read: Callable[[str], _T], example: str) -> list[_T]:
    found = []
    for text in texts:
        try:
            found.append(read(text.strip()))
        except DataError:
            raise
        except (ValueError, TypeError):
            raise DataError(f"{named(name)} takes the form {example}, not {text!r}") from None
    return found


def by_key(pairs: Iterable[tuple[_Key, _T]], name: str, advice: str) -> dict[_Key, _T]:
    """Return the values of a repeated option by their keys, and refuse two for one key."""
    values: dict[_Key, _T] = {}
    for key, value in pairs:
        if key in values and values[key] != value:
            shown = f"{key:g}" if isinstance(key, float) else key
            raise DataError(f"{named(name)} gives {shown} twice; {advice}")
        values[key] = value
    return values


def assignments(
    read: Callable[[str], _T], example: str, advice: str = "give one, and run again for the other"
) -> Callable[[list[str], str], dict[str, _T]]:
    """Return the parser of an option that takes NAME=VALUE, and may be repeated.

    The `advice` is for a name that is given two values.
    """

    def pair(text: str) -> tuple[str, _T]:
        key, _, value = text.partition("=")
        return key.strip(), read(value.strip())

    return lambda texts, name: by_key(each(texts, name, pair, example), name, advice)


def months(text: str) -> tuple[int, ...]:
    """As in 4,5,6 or 11-2."""
    found: list[int] = []
    for part in text.split(","):
        first, _, last = part.partition("-")
        start = int(first)
        end = int(last or first)
        if not (1 <= start <= 12 and 1 <= end <= 12):
            raise ValueError(text)
        found += run_of_months(start, (end - start) % 12 + 1)
    return tuple(found)


def prior(text: str) -> Prior:
    from pyhydro import priors

    match = re.fullmatch(r"(?P<name>[a-z_]+)(?:\((?P<values>.*)\))?", text.strip())
    if not match or match["name"] not in priors.__all__:
        raise ValueError(text)
    values = match["values"].split(",") if match["values"] else []
    made: Prior = getattr(priors, match["name"])(*map(float, values))
    return made


def one_prior(text: str, name: str) -> Prior:
    """Return the prior of the shape that an option states, with or without "shape=" before it."""
    (stated,) = each([re.sub(r"^\s*shape\s*=", "", text)], name, prior, "normal(-0.2,0.15)")
    return stated


def sampler(texts: list[str], name: str) -> MCMC:
    from pyhydro.inference.mcmc import MCMC

    settings: dict[str, Any] = assignments(float, "cycles=200")(texts, name)
    known = vars(MCMC())
    if unknown := settings.keys() - known.keys():
        raise DataError(
            f"{named(name)} has no setting {unknown.pop()!r}; it has {', '.join(known)}"
        )
    return MCMC(**settings)


def years(text: str, name: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(?P<first>\d+)\s*(?:(?:-|:|,|\.\.)\s*(?P<last>\d+))?\s*", text)
    if not match:
        raise DataError(f"{named(name)} takes a span of years such as 1850-1909, not {text!r}")
    return int(match["first"]), int(match["last"] or match["first"])


def rating_errors(texts: list[str], name: str) -> RatingErrors:
    from pyhydro.inference.groups import RatingErrors

    def pair(text: str) -> tuple[tuple[int, int], Prior]:
        span, law = re.split(r"[=:]\s*(?=[a-z])", text)
        return years(span, name), prior(law)

    def above(text: str) -> RatingErrors:
        flow, law = re.split(r"[=:]\s*(?=[a-z])", _ABOVE.sub("", text))
        return RatingErrors.above(float(flow), prior(law))

    if any(_ABOVE.match(text) for text in texts):
        if len(texts) > 1:
            raise DataError(f"{named(name)} takes spans of years or one flow, and not both")
        return each(texts, name, above, "above 300=triangular(0.7,1,1.3)")[0]
    pairs = each(texts, name, pair, "1850-1909=triangular(0.8,1.1,1.6)")
    if len(dict(pairs)) < len(pairs):
        raise DataError(f"{named(name)} gives one span twice")
    return RatingErrors.by_years(dict(pairs))


def printed_pairs(text: str, name: str) -> dict[str, str]:
    """As in 10=412,100=655. The numbers stay text, and may have commas of their own."""
    keys = list(re.finditer(r"(?:^|[,;\s])\s*([^\s,;=:]+)\s*[=:]", text))
    if not keys or text[: keys[0].start()].strip():
        raise DataError(f"{named(name)} takes pairs, as in A=1.5,B=20; not {text!r:.60}")
    ends = [key.start() for key in keys[1:]] + [len(text)]
    pairs = {
        key[1]: text[key.end() : end].strip(" ,;") for key, end in zip(keys, ends, strict=True)
    }
    if len(pairs) < len(keys):
        raise DataError(f"{named(name)} gives one key twice")
    return pairs


def printed_parameters(text: str, name: str) -> dict[str, str] | list[str]:
    """With their names, or in order without."""
    if "=" in text or ":" in text:
        return printed_pairs(text, name)
    return re.findall(r"[^\s;]+" if ";" in text else r"[^\s,]+", text)
