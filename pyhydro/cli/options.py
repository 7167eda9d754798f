"""Groups of flags that several commands share, and what each group does."""

import dataclasses
import functools
import inspect
import re
import shlex
import sys
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import pyhydro as ph
from pyhydro.cli.output import Format

Seed = Annotated[int, Option(help="The seed, fixed so that a file always gives the same answer.")]
Output = Annotated[
    Format, Option("--format", case_sensitive=False, help="The form of the results.")
]
Report = Annotated[Path | None, Option(metavar="PAGE.html", help="Also write an HTML page.")]
Periods = Annotated[str | None, Option(metavar="T,T,...", help="Return periods in years.")]
Law = Annotated[str | None, Option(help="By default gev; gev_min for minima; gpd3 for peaks.")]
SplitZeros = Annotated[bool, Option("--split-zeros", help="Give the zeros a probability mass.")]


class Extreme(StrEnum):
    HIGH = "high"
    LOW = "low"


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command one flag for each field of the dataclasses among its parameters."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if dataclasses.is_dataclass(p.annotation)
    }

    @functools.wraps(command)
    def run(**flags: Any) -> None:
        built = {
            name: group(
                **{field: flags.pop(field) for field in inspect.signature(group).parameters}
            )
            for name, group in groups.items()
        }
        command(**flags, **built)

    flat = [p for name, p in own.items() if name not in groups]
    flat += [p for group in groups.values() for p in inspect.signature(group).parameters.values()]
    run.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run


def numbers(text: str | None, flag: str) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise ph.DataError(f"{flag} takes numbers separated by commas, not {text!r}") from None


def command_line() -> list[tuple[str, str]]:
    return [("Command", shlex.join(["pyhydro", *sys.argv[1:]]))]


@dataclass
class Reading:
    column: Annotated[
        str | None, Option(help="The column of values: a name, or a position from 1.")
    ] = None
    sheet: Annotated[str | None, Option(help="The worksheet: a name, or a position from 1.")] = None
    dayfirst: Annotated[
        bool | None, Option("--dayfirst/--monthfirst", help="The order in 01/02/2000.")
    ] = None
    decimal: Annotated[str | None, Option(help="The decimal mark: . or ,")] = None
    missing: Annotated[
        list[str] | None, Option(help="Another mark for a missing value; may be repeated.")
    ] = None
    station: Annotated[str | None, Option(help="One station of a file that has several.")] = None
    duplicates: Annotated[
        str | None, Option(help="For a repeated date: first, last, max, min or mean.")
    ] = None
    wide: Annotated[
        bool, Option("--wide", help="The table has a column for each day or month.")
    ] = False
    encoding: Annotated[str | None, Option(help="The text encoding.")] = None

    def read(self, path: Path) -> ph.Record:
        return ph.read(path, **vars(self))


@dataclass
class Sampling:
    extreme: Annotated[Extreme, Option(case_sensitive=False, help="Floods, or low flows.")] = (
        Extreme.HIGH
    )
    year_start: Annotated[int, Option(help="The first month of the water year.")] = 1
    window: Annotated[int, Option(help="Take means over this many days first.")] = 1
    max_missing: Annotated[
        float, Option(help="Leave out a year that lacks more than this fraction.")
    ] = 0.1
    monthly: Annotated[
        bool, Option("--monthly", help="Take each year's lowest monthly mean (QMNA).")
    ] = False
    per_year: Annotated[float | None, Option(help="Take this many independent peaks a year.")] = (
        None
    )
    threshold: Annotated[
        float | None, Option(help="Take the independent peaks over this value.")
    ] = None
    separation: Annotated[float, Option(help="The days between independent peaks.")] = 7
    events_per_year: Annotated[
        float | None, Option(help="The file already holds events, at this rate.")
    ] = None

    def take(self, record: ph.Record) -> ph.Record:
        peaks = self.per_year is not None or self.threshold is not None
        if sum((peaks, self.monthly, self.window != 1, self.events_per_year is not None)) > 1 or (
            peaks and self.extreme is Extreme.LOW
        ):
            raise ph.DataError(
                "choose one of --window, --monthly, --events-per-year, and peaks over a threshold "
                "(which are high extremes)"
            )
        if self.events_per_year is not None:
            return dataclasses.replace(
                record, events_per_year=self.events_per_year, extreme=self.extreme.value
            )
        if peaks:
            return record.peaks_over_threshold(
                self.per_year, threshold=self.threshold, separation=self.separation
            )
        if self.monthly:
            return record.monthly_minima(self.year_start, max_missing=self.max_missing)
        if self.year_start != 1 and not record._is_continuous():
            record.notes.append("The values are already annual, so --year-start changes nothing.")
        annual = record.annual_maxima if self.extreme is Extreme.HIGH else record.annual_minima
        return annual(self.year_start, window=self.window, max_missing=self.max_missing)


@dataclass
class History:
    historical_since: Annotated[
        int | None, Option(metavar="YEAR", help="Since this year, only the known floods...")
    ] = None
    historical_threshold: Annotated[float | None, Option(help="...have reached this value.")] = None
    historical_floods: Annotated[
        str | None, Option(metavar="Q,Q,...", help="Those floods, if the file does not have them.")
    ] = None

    def add(self, record: ph.Record) -> ph.Record | ph.Censored:
        if all(value is None for value in vars(self).values()):
            return record
        if self.historical_since is None or self.historical_threshold is None:
            raise ph.DataError("a history needs both --historical-since and --historical-threshold")
        floods = numbers(self.historical_floods, "--historical-floods")
        return record.with_history(self.historical_since, self.historical_threshold, floods)


def _assignments(
    texts: list[str] | None, flag: str, read: Callable[[str], Any], example: str
) -> Any:
    result = {}
    for text in texts or ():
        name, _, value = text.partition("=")
        try:
            result[name.strip()] = read(value.strip())
        except ph.DataError:
            raise
        except (ValueError, TypeError):
            raise ph.DataError(f"{flag} takes the form {example}, not {text!r}") from None
    return result or None


def _prior(text: str) -> Any:
    match = re.fullmatch(r"(flat|uniform|normal|lognormal|triangular|gev_shape)(?:\((.*)\))?", text)
    if not match:
        raise ValueError(text)
    return getattr(ph.priors, match[1])(*(map(float, match[2].split(",")) if match[2] else ()))


@dataclass
class Fitting:
    law: Law = None
    method: Annotated[str | None, Option(help="mom, lmom (the default), ml or bayes.")] = None
    uncertainty: Annotated[
        str, Option(help="auto, none, boot, pboot, normal, bayes, pivotal or profile.")
    ] = "auto"
    return_periods: Periods = None
    confidence_level: Annotated[float, Option(help="Of the intervals.")] = 0.9
    n_sim: Annotated[int, Option(help="The number of draws.")] = 1000
    seed: Seed = 1
    fixed: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="Hold a parameter; may be repeated.")
    ] = None
    prior: Annotated[
        list[str] | None, Option(metavar="NAME=LAW(A,B)", help="A prior; may be repeated.")
    ] = None
    mcmc: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="A sampler setting; may be repeated.")
    ] = None
    split_zeros: SplitZeros = False

    def periods(self) -> list[float] | None:
        return numbers(self.return_periods, "--return-periods")

    def keywords(self) -> dict[str, Any]:
        settings = _assignments(self.mcmc, "--mcmc", float, "cycles=200")
        if settings and (unknown := settings.keys() - vars(ph.MCMC()).keys()):
            raise ph.DataError(
                f"--mcmc has no setting {unknown.pop()!r}; it has {', '.join(vars(ph.MCMC()))}"
            )
        return {
            "method": self.method,
            "uncertainty": self.uncertainty,
            "n_sim": self.n_sim,
            "rng": self.seed,
            "fixed": _assignments(self.fixed, "--fixed", float, "location=0"),
            "priors": _assignments(self.prior, "--prior", _prior, "shape=normal(0,0.2)"),
            "split_zeros": self.split_zeros,
            "mcmc": settings and ph.MCMC(**settings),
        }

    def fit(self, record: ph.Record, data: ph.Record | ph.Censored) -> ph.Fit:
        keywords, law = self.keywords(), self.law
        if law is None and record.threshold is not None:
            law, keywords["fixed"] = (
                "gpd3",
                {"location": record.threshold} | (keywords["fixed"] or {}),
            )
        return ph.fit(data, law or ("gev" if record.extreme == "high" else "gev_min"), **keywords)
