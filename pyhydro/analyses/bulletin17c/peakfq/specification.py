"""The studies of a PeakFQ specification, as one result. A bad station stops no other."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from pyhydro.analyses.bulletin17c.api import Bulletin17C
from pyhydro.analyses.bulletin17c.peakfq import keywords as peakfq_keywords
from pyhydro.analyses.bulletin17c.peakfq import reading as peakfq
from pyhydro.analyses.bulletin17c.study import PERIODS
from pyhydro.base.arguments import Numbers
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about, code_of
from pyhydro.base.errors import DataError, FitError, locate
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import named
from pyhydro.framework.result import Result
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import Reading
from pyhydro.records.record import Record, origin_of
from pyhydro.report.document import Document, Section, Step
from pyhydro.report.tables import (
    ReportTable,
    TextColumn,
)

_MOST_STATED = 3
_OF_PRINTING = re.compile(
    r"(confinterval|extended|file|export|empirical|additional|debug)\b.*"
    r"|plot (style|format|printpos)\b.*|plot position 0*\.?0*(e[-+]?0+)?|ema yes"
)
_SKIPPED = ("other_stations", "skipped_rows")


def _station(peaks: Opened, name: str, reading: Reading) -> Record:
    """PeakFQ numbers a station's second run -1, and a WATSTORE number may end in .00."""
    faults = []
    for wanted in dict.fromkeys(
        (name, re.sub(r"-\d+$", "", name), name.removesuffix(".00"), f"{name}.00")
    ):
        try:
            record = peaks.one(replace(reading, station=wanted))
        except DataError as error:
            faults.append(error)
            continue
        if wanted.lstrip("0") in (word.lstrip("0") for word in (record.name or "").split()):
            return replace(record, notes=[n for n in record.notes if code_of(n) not in _SKIPPED])
    raise faults[0] if faults else DataError(f"{peaks.title} has no station {name}")


def _every_station(peaks: Opened, reading: Reading) -> list[str]:
    try:
        number = origin_of(peaks.one(replace(reading, station=None))).site.number
    except DataError as error:
        if error.option != "station":
            raise
        return [str(choice) for choice in error.choices]
    if not number:
        raise DataError(
            f"the specification names no Station, and {peaks.title} is no USGS peak file"
        )
    return [number]


def _unheeded(output: list[peakfq.Line]) -> list[str]:
    """The O lines that do more than say where and how PeakFQ prints."""

    def is_idle(line: peakfq.Line) -> bool:
        words = " ".join([line.keyword, *line.values]).lower()
        return bool(_OF_PRINTING.fullmatch(words))

    return [" ".join(["O", line.keyword, *line.values]) for line in output if not is_idle(line)]


class Specified(Result):
    def __init__(self, spec: peakfq.Specification, sources: list[str]) -> None:
        super().__init__({})
        self._sources = sources
        self._studies: dict[str, Bulletin17C] = {}
        self._failed: dict[str, str] = {}
        output = {line.keyword.lower(): line for line in spec.output}
        interval = output.pop("confinterval", None)
        extended = output.pop("extended", None)
        self._level = interval.numbers(1)[0] if interval else 0.9
        self._periods = [*PERIODS, 1000, 10_000] if extended and extended.word == "yes" else None
        self._notes = []
        if unused := [f"O {line.keyword}" for line in output.values()]:
            self._notes.append(f"The flags set the output, in place of {listed(unused, 30)}.")
        if unheeded := _unheeded(spec.output):
            self._doubts.append(peakfq_keywords.unhonoured_doubt(unheeded))

    @classmethod
    def of(
        cls,
        file: Opened,
        find: Callable[[str | None], Opened],
        reading: Reading,
        weighting: str | None,
        most_stations: int | None,
    ) -> Specified:
        """`find` opens the peak file that the specification names."""
        source = file.sole_source()
        assert source is not None
        try:
            spec = peakfq.read_specification(source)
            found = cls(spec, [file.title])
        except DataError as error:
            raise locate(error, file.title) from None
        peaks = find(spec.peak_file)
        found._sources.append(peaks.title)
        stations = spec.stations or [
            peakfq.StationBlock(name, spec.shared) for name in _every_station(peaks, reading)
        ]
        chosen = [(name, lines) for name, lines in stations if reading.station in (None, name)]
        if not chosen:
            known = listed(dict(stations))
            raise DataError(f"{file.title} has no station {reading.station}; it has {known}")
        if most_stations and len(chosen) > most_stations:
            raise DataError(
                f"{file.title} has more than {most_stations} stations; choose one with "
                f"{named('station')}"
            )
        for place, (name, lines) in enumerate(chosen, 1):
            key = f"{name} ({place})" if name in found._studies | found._failed else name
            try:
                record = _station(peaks, name, reading)
                found._studies[key] = peakfq_keywords.station_study(record, lines, weighting)
            except (DataError, FitError) as error:
                found._failed[key] = str(error)
        if not found._studies:
            first = list(found._failed.items())[:3]
            raise DataError("; ".join(f"station {name}: {why}" for name, why in first))
        return found

    def _describe(
        self, return_periods: Numbers | None = None, confidence_level: float | None = None
    ) -> Document:
        periods = self._periods if return_periods is None else return_periods
        level = self._level if confidence_level is None else confidence_level
        whole = Document(
            "Bulletin 17C flood frequency",
            None,
            [],
            [],
            notes=list(self._notes),
            data={"stations": [], "failed": self._failed},
            sources=self._sources,
            incomplete=bool(self._failed),
        )
        for name, why in self._failed.items():
            whole.warnings.append(Doubt(Code.NO_RESULT, f"{name} has no result: {why}"))
        texts = []
        answers = []
        for name, study in self._studies.items():
            own = study.document(periods, level)
            texts.append(own.body())
            answers.append(f"Station {name}: {own.answer}")
            whole.method = [
                *whole.method,
                Step(f"The study of station {name} is as follows"),
                *own.method,
            ]
            facts = [{"label": label, "text": text} for label, text in own.facts]
            table = ReportTable(facts, [TextColumn("", "label"), TextColumn("", "text")])
            whole.sections.append(Section(f"Station {name}: {own.name}", table))
            whole.sections += [replace(s, title=f"{name}: {s.title}") for s in own.sections]
            whole.warnings += [about(name, doubt) for doubt in own.warnings]
            whole.notes += [f"{name}: {note}" for note in own.notes]
            whole.data["stations"].append({"station": name} | own.data)
            whole.rows += [{"station": name} | row for row in own.rows]
        answer = " ".join(answers[:_MOST_STATED])
        if more := len(answers[_MOST_STATED:]):
            answer += f" The tables have {counted(more, 'more station')}."
        return replace(whole, answer=answer, paragraphs=["\n\n\n".join(texts)])
