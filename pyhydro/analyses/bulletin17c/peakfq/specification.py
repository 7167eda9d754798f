"""The studies of a PeakFQ specification, as one result. A bad station stops no other."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import NamedTuple

from pyhydro.analyses.bulletin17c.api import Bulletin17C
from pyhydro.analyses.bulletin17c.peakfq.keywords import (
    MOST_LISTED,
    station_study,
    unhonoured_doubt,
)
from pyhydro.analyses.bulletin17c.peakfq.reading import Line, StationBlock, read_specification
from pyhydro.analyses.bulletin17c.peakfq.report import joined_document
from pyhydro.analyses.bulletin17c.study import PERIODS
from pyhydro.base.arguments import Numbers
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about, code_of
from pyhydro.base.errors import DataError, FitError, locate
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import named
from pyhydro.framework.result import Result
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import FileOptions
from pyhydro.records.record import Record, origin_of
from pyhydro.report.document import Document

_USUAL_CONFIDENCE = 0.9
_EXTENDED_PERIODS = (*PERIODS, 1000, 10_000)
#: If every station fails, the error gives the cause for so many of them.
_MOST_CAUSES = 3
#: These O lines only say where and how PeakFQ prints.
_ONLY_PRINTING = re.compile(
    r"(confinterval|extended|file|export|empirical|additional|debug)\b.*"
    r"|plot (style|format|printpos)\b.*|plot position 0*\.?0*(e[-+]?0+)?|ema yes"
)
#: The codes of the notes on the rest of the peak file, which the specification did not ask for.
_OF_OTHER_STATIONS = ("other_stations", "skipped_rows")


class OutputSettings(NamedTuple):
    """What the O lines of a specification ask for."""

    return_periods: Numbers
    confidence_level: float
    notes: list[str]
    doubts: list[Doubt]


class SpecifiedStation(NamedTuple):
    """One station's lines, with its record or the reason that it has none."""

    lines: list[Line]
    record: Record | DataError


@dataclass(frozen=True)
class SpecifiedStations:
    """A specification with its peaks, which has been read and has yet to be run."""

    #: They are by number. A number that is repeated has its place after it, as in "0123 (2)".
    stations: dict[str, SpecifiedStation]
    output: OutputSettings
    #: The specification's file and the peak file.
    sources: list[str]


def _output_settings(lines: list[Line]) -> OutputSettings:
    """Return the settings of the O lines, and name those that are not acted on."""
    by_keyword = {line.keyword.lower(): line for line in lines}
    confidence = by_keyword.pop("confinterval", None)
    extended = by_keyword.pop("extended", None)
    notes = []
    if replaced := [f"O {line.keyword}" for line in by_keyword.values()]:
        notes.append(f"The flags set the output, in place of {listed(replaced, MOST_LISTED)}.")
    texts = (" ".join([line.keyword, *line.values]) for line in lines)
    unhonoured = [f"O {text}" for text in texts if not _ONLY_PRINTING.fullmatch(text.lower())]
    return OutputSettings(
        return_periods=_EXTENDED_PERIODS if extended and extended.word == "yes" else PERIODS,
        confidence_level=confidence.first_number() if confidence else _USUAL_CONFIDENCE,
        notes=notes,
        doubts=[unhonoured_doubt(unhonoured)] if unhonoured else [],
    )


def _station_record(peak_file: Opened, name: str, options: FileOptions) -> Record | DataError:
    """Return a station's record, or the error that says why it has none."""
    # PeakFQ puts -1 after the number of a second run, and a WATSTORE number may end in .00.
    spellings = name, re.sub(r"-\d+$", "", name), name.removesuffix(".00"), f"{name}.00"
    errors = []
    for number in dict.fromkeys(spellings):
        try:
            record = peak_file.one(replace(options, station=number))
        except DataError as error:
            errors.append(error)
            continue
        words_of_name = [word.lstrip("0") for word in (record.name or "").split()]
        if number.lstrip("0") in words_of_name:
            notes = [note for note in record.notes if code_of(note) not in _OF_OTHER_STATIONS]
            return replace(record, notes=notes)
    return errors[0] if errors else DataError(f"{peak_file.title} has no station {name}")


def _station_numbers(peak_file: Opened, options: FileOptions) -> list[str]:
    """Return the number of every station in the peak file."""
    try:
        record = peak_file.one(replace(options, station=None))
    except DataError as error:
        if error.option != "station":
            raise
        return [str(choice) for choice in error.choices]
    number = origin_of(record).site.number
    if not number:
        raise DataError(
            f"the specification names no Station, and {peak_file.title} is no USGS peak file"
        )
    return [number]


def _other_peak_file(wanted: str, given: str) -> Iterator[Doubt]:
    """Yield a doubt if the peak file is not the one that the specification names."""
    wanted_name = PureWindowsPath(wanted).name
    if wanted_name.lower() != PureWindowsPath(given).name.lower():
        text = (
            f"the specification asks for the peak file {wanted_name:.120}, which is missing, and "
            f"{given} was read in its place; check that it holds the same peaks"
        )
        yield Doubt(Code.UNHONOURED_KEYWORDS, text)


def read_stations(
    file: Opened,
    open_peak_file: Callable[[str | None], Opened],
    options: FileOptions,
    most_stations: int | None,
    has_moved: bool = False,
) -> SpecifiedStations:
    """Return the stations of a specification, each with its record.

    `open_peak_file` is given the name that the specification has for its peak file. A file of
    another name raises a doubt, unless the user has said that it `has_moved`.
    """
    source = file.sole_source()
    assert source is not None
    try:
        specification = read_specification(source)
        output = _output_settings(specification.output)
    except DataError as error:
        raise locate(error, file.title) from None
    peak_file = open_peak_file(specification.peak_file)
    if specification.peak_file and not has_moved:
        output.doubts.extend(_other_peak_file(specification.peak_file, peak_file.title))
    blocks = specification.stations
    if not blocks:
        numbers = _station_numbers(peak_file, options)
        blocks = [StationBlock(number, specification.shared) for number in numbers]
    chosen = [block for block in blocks if options.station in (None, block.name)]
    if not chosen:
        known = listed(dict.fromkeys(block.name for block in blocks))
        raise DataError(f"{file.title} has no station {options.station}; it has {known}")
    if most_stations and len(chosen) > most_stations:
        raise DataError(
            f"{file.title} has more than {most_stations} stations; choose one with "
            f"{named('station')}"
        )
    stations: dict[str, SpecifiedStation] = {}
    for place, (name, lines) in enumerate(chosen, 1):
        label = f"{name} ({place})" if name in stations else name
        stations[label] = SpecifiedStation(lines, _station_record(peak_file, name, options))
    return SpecifiedStations(stations, output, [file.title, peak_file.title])


class SpecifiedStudies(Result):
    """The study of each station of a specification, and the cause of each failure."""

    def __init__(
        self,
        specified: SpecifiedStations,
        studies: dict[str, Bulletin17C],
        failures: dict[str, str],
    ) -> None:
        doubts = list(specified.output.doubts)
        for name, cause in failures.items():
            doubts.append(Doubt(Code.NO_RESULT, f"{name} has no result: {cause}"))
        # Each study has been reviewed already.
        super().__init__({}, doubts)
        self._specified = specified
        self._studies = studies
        self._failures = failures
        names = {study.name for study in studies.values()}
        units = {study.unit for study in studies.values()}
        self.name = names.pop() if len(names) == 1 else None
        self.unit = units.pop() if len(units) == 1 else None
        self.notes = list(specified.output.notes)
        for name, study in studies.items():
            self.notes += [f"{name}: {note}" for note in study.notes]

    def _in_brief(self) -> str:
        return counted(len(self._studies), "station")

    def _describe(
        self, return_periods: Numbers | None = None, confidence_level: float | None = None
    ) -> Document:
        output = self._specified.output
        if return_periods is None:
            return_periods = output.return_periods
        if confidence_level is None:
            confidence_level = output.confidence_level
        documents = {
            name: study.document(return_periods, confidence_level)
            for name, study in self._studies.items()
        }
        doubts = [about(name, doubt) for name in documents for doubt in documents[name].warnings]
        joined = joined_document(documents, self._failures)
        return replace(joined, warnings=doubts, notes=self.notes, sources=self._specified.sources)


def run_specification(
    specified: SpecifiedStations, weighting: str | None = None
) -> SpecifiedStudies:
    """Run the study of each station. A `weighting` overrules that of the specification."""
    studies = {}
    failures = {}
    for name, (lines, record) in specified.stations.items():
        if isinstance(record, DataError):
            failures[name] = str(record)
            continue
        try:
            studies[name] = station_study(record, lines, weighting)
        except (DataError, FitError) as error:
            failures[name] = str(error)
    if not studies:
        causes = [f"station {name}: {cause}" for name, cause in failures.items()]
        raise DataError("; ".join(causes[:_MOST_CAUSES]))
    return SpecifiedStudies(specified, studies, failures)
