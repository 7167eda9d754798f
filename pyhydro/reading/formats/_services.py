"""The series of a water data service, whatever their syntax: WaterML, or the USGS's JSON."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Times
from pyhydro.base.errors import DataError
from pyhydro.reading.reading import Reading
from pyhydro.reading.series import make_series
from pyhydro.reading.tables import dating, numbers
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import Table
from pyhydro.records.origin import Origin
from pyhydro.records.record import Record
from pyhydro.records.units import Measure, spell_unit, usual_measure
from pyhydro.records.usgs.frames import MAXIMUM, MEAN
from pyhydro.records.usgs.qualifiers import Qualifiers, apply_qualifiers

# Codes that stand in a value's place, besides those of any table.
_NO_VALUE = ("fld", "dry", "pr", "pmp", "tst")


class Observation(NamedTuple):
    time: str
    value: str
    qualifiers: str = ""


class Served(NamedTuple):
    station: str
    title: str
    variable: str
    unit: str
    points: list[Observation]
    statistic: str = ""
    agency: str = ""
    no_data: str = ""

    @property
    def measure(self) -> Measure | None:
        return usual_measure(spell_unit(self.unit))


def parse_values(values: Column, reading: Reading, no_data: str = "") -> Array:
    """Return the numbers of a column, in which the USGS's words may stand for a value."""
    return numbers.parse_numbers(values, reading, missing=(*_NO_VALUE, no_data), words={"ZFl": 0})


def qualified_values(
    times: Times,
    cells: Column,
    codes: Column | None,
    reading: Reading,
    are_flows: bool,
    no_data: str = "",
) -> Array:
    """Return the numbers of a column as its qualifiers leave them, and log what those say."""
    values = parse_values(cells, reading, no_data)
    gaps = np.flatnonzero(np.isnan(values))
    if len(gaps):
        # A word in a value's place, such as "Fld", qualifies the gap.
        words = cells.take(gaps)
        in_place = Qualifiers(words.distinct, words.coded[0])
        reading.remark(apply_qualifiers(times[gaps], values[gaps], in_place, are_flows))
    if codes is not None:
        qualifiers = Qualifiers(codes.distinct, codes.coded[0])
        reading.remark(apply_qualifiers(times, values, qualifiers, are_flows))
    return values


def _labelled(found: Sequence[Served]) -> dict[str, Served]:
    """By variable, then by statistic, then by place in the file, as far as is needed."""
    variables = Counter(each.variable for each in found)
    labels = [
        f"{each.variable}_{each.statistic}"
        if variables[each.variable] > 1 and each.statistic
        else each.variable
        for each in found
    ]
    counts = Counter(labels)
    return {
        label if counts[label] == 1 else f"{label} ({place})": each
        for place, (label, each) in enumerate(zip(labels, found, strict=True), 1)
    }


def _chosen(found: Sequence[Served], reading: Reading) -> Served:
    """By default the flows, and of those the means."""
    station = reading.choose_station({each.station: each.title for each in found})
    labelled = _labelled([each for each in found if each.station == station])
    flows = [label for label, each in labelled.items() if each.measure is Measure.FLOW]
    usual = [label for label in flows if labelled[label].statistic == MEAN] or flows
    reading.asks_for("value")
    label = reading.choose_column(labelled, usual if len(usual) == 1 else ())
    reading.log.found["Values"] = f"the variable {label!r}"
    return labelled[label]


def read_series(found: Sequence[Served], reading: Reading) -> Record:
    """A point stands for a line."""
    filled = [each for each in found if each.points]
    if not filled:
        raise DataError("the file has no values: the service found none for what was asked")
    chosen = _chosen(filled, reading)
    table = Table.of(Observation._fields, chosen.points, range(1, len(chosen.points) + 1))
    times = dating.parse_dates(table["time"], reading)
    are_flows = chosen.measure is Measure.FLOW
    values = qualified_values(
        times, table["value"], table["qualifiers"], reading, are_flows, chosen.no_data
    )
    series = make_series(times, values, table.lines, reading)
    if chosen.measure is Measure.STAGE:
        reading.note("The values are levels, not flows.")
    name = " ".join(dict.fromkeys(filter(None, (chosen.agency, chosen.station, chosen.title))))
    return Record(
        series,
        spell_unit(chosen.unit) or chosen.unit or None,
        name or None,
        _origin=Origin(daily_peaks=chosen.statistic == MAXIMUM),
    )
