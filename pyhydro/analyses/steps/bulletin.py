"""From a peak file, a table of intervals or a specification to Bulletin 17C's outcome."""

import dataclasses
import math
import re
from collections.abc import Callable
from typing import Any

from pyhydro.analyses.bulletin17c import Bulletin17C, choose_skews
from pyhydro.analyses.result import Outcome
from pyhydro.analyses.steps import files, specification, typed
from pyhydro.analyses.steps.options import Bulletin, Curve, Reading
from pyhydro.analyses.steps.single import step
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named
from pyhydro.reading import options, peakfq
from pyhydro.reading.opened import Opened
from pyhydro.records.bulletin17c.annual_peaks import as_peaks
from pyhydro.records.bulletin17c.perception import spans
from pyhydro.records.record import Record
from pyhydro.report.bulletin17c import PERIODS
from pyhydro.report.document import Document, Section


def _three(texts: list[str] | None, name: str, example: str, most: int) -> list[list[float]]:
    def read(text: str) -> list[float]:
        values = [float(part) for part in re.split(r"[\s,:=]+|(?<=\d)-", text)]
        if not 3 <= len(values) <= most:
            raise ValueError(text)
        return values

    found = typed.each(texts, name, read, example)
    if odd := [text for text in texts or () if re.search(r",0\d\d\b", text)]:
        raise DataError(f"{named(name)} takes no thousands separator, as in {odd[0]!r}")
    return found


def arguments(asked: Bulletin, curve: Curve) -> dict[str, Any]:
    """For `pyhydro.bulletin17c`."""
    thresholds = _three(asked.threshold, "threshold", "1890,1929,18000", 4)
    intervals = _three(asked.interval, "interval", "1921,80000,103000", 3)
    return {
        "regional_skew": asked.regional_skew,
        "regional_skew_mse": asked.regional_skew_mse,
        "thresholds": [tuple(period) for period in thresholds] or None,
        "low_outlier_threshold": asked.low_outlier_threshold,
        "weighting": curve.weighting or "peakfq",
        "skew": asked.skew,
        "intervals": {year: tuple(ends) for year, *ends in intervals} or None,
        "regulated": asked.regulated,
        "ignore_historic": asked.ignore_historic,
    }


def _outcome(study: Bulletin17C, periods: Any, level: float | None) -> Outcome:
    levels = study._listed(periods, 0.9 if level is None else level)
    document = study._study.document(levels)
    data = study._study.data(levels)
    rows = study._study.rows(levels)
    return Outcome(document.text(), data, rows, study.notes, document.warnings, lambda: document)


def read(file: Opened, reading: Reading) -> tuple[Any, list[str]]:
    """A Record or a table of intervals, and the notes that a table cannot carry."""
    asked = options.Reading.of(**vars(reading))
    source = file.sole_source()
    if source is not None:
        try:
            if peakfq.is_interval_table(sheet := source.sheet(asked)):
                return peakfq.read_intervals(sheet, asked), asked.notes
        except DataError as error:
            error.args = (f"{file.title}: {error}",)
            raise
    return files.one(file, reading), []


@step
def bulletin17c(data: Any, notes: list[str], asked: Bulletin, curve: Curve) -> Outcome:
    given = arguments(asked, curve)
    daily = isinstance(data, Record) and data._is_continuous()
    peaks = as_peaks(data.annual_maxima(year_start=10) if daily else data, asked.regulated)
    peaks.notes += notes
    if daily:
        peaks.warnings.append(
            "these are the water years' largest values of a continuous record; daily means "
            "understate the instantaneous peaks that Bulletin 17C is for"
        )
    peaks.amend(given["thresholds"], given["intervals"], asked.ignore_historic)
    first = -math.inf if asked.since is None else asked.since
    last = math.inf if asked.until is None else asked.until
    if (asked.since, asked.until) != (None, None) and not peaks.dated:
        raise DataError("a span needs peaks that have their years")
    if cut := peaks.keep(first, last):
        peaks.notes.append(f"Peaks outside the span left out: {spans(cut)}.")
    skews = choose_skews(
        asked.skew, asked.regional_skew, asked.regional_skew_mse, given["weighting"]
    )
    study = Bulletin17C(peaks, skews, asked.low_outlier_threshold)
    return _outcome(
        study, typed.numbers(curve.return_periods, "return_periods"), curve.confidence_level
    )


def _station(peaks: Opened, name: str, reading: Reading) -> Record:
    """PeakFQ numbers a station's second run -1, and a WATSTORE number may end in .00."""
    faults = []
    for wanted in dict.fromkeys((name, re.sub(r"-\d+$", "", name), name.removesuffix(".00"))):
        try:
            record = files.one(peaks, dataclasses.replace(reading, station=wanted))
        except DataError as error:
            faults.append(error)
            continue
        if wanted.lstrip("0") in (word.lstrip("0") for word in (record.name or "").split()):
            kept = [note for note in record.notes if " skipped, " not in note]
            return dataclasses.replace(record, notes=kept)
    raise faults[0] if faults else DataError(f"{peaks.title} has no station {name}")


def _joined(
    each: dict[str, Outcome], failed: dict[str, str], notes: list[str], sources: list[str]
) -> Outcome:
    def document() -> Document:
        sections = []
        for name, outcome in each.items():
            assert outcome.document is not None
            own = outcome.document()
            sections.append(Section(f"Station {name}: {own.name}", [["", ""], *own.facts], left=2))
            sections += [dataclasses.replace(s, title=f"{name}: {s.title}") for s in own.sections]
        return Document(
            "Bulletin 17C flood frequency", None, [], sections, warnings, notes, sources
        )

    warnings = [f"{name} has no result: {why}" for name, why in failed.items()]
    warnings += [f"{name}: {text}" for name, o in each.items() for text in o.warnings]
    notes = notes + [f"{name}: {text}" for name, o in each.items() for text in o.notes]
    data = {
        "format": 1,
        "stations": [{"station": name} | o.data for name, o in each.items()],
        "failed": failed,
        "notes": notes,
    }
    rows = [{"station": name} | row for name, o in each.items() for row in o.rows]
    return Outcome(
        "\n\n\n".join(o.text for o in each.values()), data, rows, notes, warnings, document
    )


@step
def specified(
    file: Opened,
    find: Callable[[str | None], Opened],
    asked: Bulletin,
    curve: Curve,
    reading: Reading,
    most: float = math.inf,
) -> Outcome:
    """`find` opens the peak file that the specification names. A bad station stops no other."""
    if stated := [
        named(name) for name, value in vars(asked).items() if value != getattr(Bulletin, name)
    ]:
        raise DataError(f"a specification states its own study, so it takes no {listed(stated)}")
    source = file.sole_source()
    assert source is not None
    try:
        spec = peakfq.read_specification(source)
        output = {line.keyword.lower(): line for line in spec.output}
        level = curve.confidence_level
        if level is None and "confinterval" in output:
            level = output["confinterval"].numbers(1)[0]
    except DataError as error:
        raise DataError(f"{file.title}: {error}") from error
    peaks = find(spec.peak_file)
    periods = typed.numbers(curve.return_periods, "return_periods")
    if periods is None and "extended" in output and output["extended"].word == "yes":
        periods = [*PERIODS, 1000, 10_000]
    unused = [
        f"O {line.keyword}"
        for key, line in output.items()
        if key not in ("confinterval", "extended")
    ]
    notes = [
        f"Keywords not honoured, since the flags set the output: {listed(unused, 30)}."
    ] * bool(unused)
    chosen = [(name, lines) for name, lines in spec.stations if reading.station in (None, name)]
    if not chosen:
        raise DataError(
            f"{file.title} has no station {reading.station}; it has {listed(dict(spec.stations))}"
        )
    if len(chosen) > most:
        raise DataError(
            f"{file.title} has more than {most} stations; choose one with {named('station')}"
        )
    each = dict[str, Outcome]()
    failed = dict[str, str]()
    for name, lines in chosen:
        key = f"{name} ({len(each) + len(failed) + 1})" if name in each or name in failed else name
        try:
            study = specification.study(_station(peaks, name, reading), lines, curve.weighting)
            each[key] = _outcome(study, periods, level)
        except (DataError, FitError) as error:
            failed[key] = str(error)
    if not each:
        raise DataError(
            "; ".join(f"station {name}: {why}" for name, why in list(failed.items())[:3])
        )
    return _joined(each, failed, notes, [file.title, peaks.title])
