"""Several named samples on one axis: the stations of a region, seasons, or durations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Mask, floats
from pyhydro.base.doubt import Doubt, code_of
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_note
from pyhydro.base.messages import counted, listed
from pyhydro.base.missing import code_doubts
from pyhydro.base.wording import named
from pyhydro.inference.sample import Sample, prepare
from pyhydro.inference.sources import sources_of
from pyhydro.records import door, time
from pyhydro.records.description import EXTREMES, Description, not_a_sample
from pyhydro.records.many import left_out_of
from pyhydro.records.origin import marked_doubtful

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Samples:
    """Whole samples, each with its own description and notes, in the order that they were given.

    It is no dict, because a table may have two columns of one name, and neither may be lost.
    """

    #: What one member is: "station", "season" or "duration".
    axis: str
    names: Sequence[Any]
    members: Sequence[Sample]
    #: How a message calls each member, where that is not as its name is printed.
    titles: Sequence[str] | None = None
    #: The notes and doubts about the whole set. Those about one member stay with it.
    notes: Sequence[str] = field(default_factory=list)
    doubts: Sequence[Doubt] = field(default_factory=list)

    def __len__(self) -> int:
        """Return the number of members."""
        return len(self.members)

    def __iter__(self) -> Iterator[Sample]:
        """Yield each member."""
        return iter(self.members)

    def items(self) -> Iterator[tuple[Any, Sample]]:
        """Yield each name with its sample."""
        return zip(self.names, self.members, strict=True)

    @property
    def description(self) -> Description:
        """The description of the first member."""
        return self.members[0].description

    @property
    def units(self) -> list[str | None]:
        """The unit of each member, or None where it states none."""
        return [sample.description.unit for sample in self]

    @property
    def sources(self) -> list[str]:
        """The files that the members were read from, each named once."""
        return sources_of(sample.record for sample in self)

    @property
    def labels(self) -> list[str]:
        """A distinct label for each member. A repeated one gets its place, as in "A (3)"."""
        titles = self.titles or [str(name) for name in self.names]
        uses = Counter(titles)
        return [
            title if uses[title] == 1 else f"{title} ({place})"
            for place, title in enumerate(titles, 1)
        ]

    def listed(self, where: Iterable[bool] | Mask) -> str:
        """Return the labels of the members that are marked, as a list for a message."""
        return listed(label for label, marked in zip(self.labels, where, strict=True) if marked)

    def where(self, kept: Iterable[bool] | Mask) -> Samples:
        """Return the members that are marked, with the notes and doubts of the whole set."""
        places = np.flatnonzero(list(kept)).tolist()
        return replace(
            self,
            names=[self.names[place] for place in places],
            members=[self.members[place] for place in places],
            titles=self.titles and [self.titles[place] for place in places],
        )

    def common_unit(self) -> str | None:
        """Return the one unit that the members state, and refuse members that differ in it."""
        stated = dict(zip(self.units, self.labels, strict=True))
        stated.pop(None, None)
        if len(stated) > 1:
            (unit, first), (other_unit, second), *_ = stated.items()
            raise DataError(
                f"{self.axis} {first} is in {unit} and {self.axis} {second} in {other_unit}; "
                "convert them to one unit"
            )
        return next(iter(stated), None)

    def all_notes(self) -> list[str]:
        """Return the members' notes, each once and with those that it is of, and then the set's."""
        notes = [sample.notes for sample in self]
        return [*gathered_notes(self.labels, notes, self.axis == "station"), *self.notes]

    def by_year(self, measured: bool = False) -> pd.DataFrame:
        """Return each year's most extreme value, in order, with a column for each member.

        With `measured`, the years that were estimated from another gauge are left out.
        """
        import pandas as pd

        members = (replace(each, gauged=each.measured) for each in self) if measured else self
        columns = [values_by_year(sample) for sample in members]
        return pd.concat(columns, axis=1, keys=range(len(self))).sort_index()


def gathered_notes(
    labels: Sequence[str], notes: Sequence[Iterable[str]], are_stations: bool
) -> list[str]:
    """Return each of the members' notes once, after the labels of any that have it alone."""
    owners: dict[str, list[str]] = {}
    for label, of_member in zip(labels, notes, strict=True):
        for note in dict.fromkeys(of_member):
            # The rows of a file's other stations are among the members, and were not lost.
            if not (are_stations and len(labels) > 1 and code_of(note) == "other_stations"):
                owners.setdefault(note, []).append(label)
    return [
        note if len(owned_by) == len(labels) else f"{', '.join(owned_by)}: {note}"
        for note, owned_by in owners.items()
    ]


def values_by_year(sample: Sample) -> pd.Series:
    """Return a sample's most extreme value in each year; or by position, if it has no years."""
    import pandas as pd

    if sample.gauged is None:
        return pd.Series(sample.given)
    years = time.years_in(sample.gauged.index)
    if years is None:
        return pd.Series(sample.gauged.to_numpy())
    series = pd.Series(sample.gauged.to_numpy(), years)
    if series.index.is_unique:
        return series
    each_year = series.groupby(level=0)
    return each_year.max() if sample.extreme == "high" else each_year.min()


def refuse_missing_code(name: object, sample: Sample) -> None:
    """Refuse a station that only a code for a missing value spoils, since that can be mended."""
    for doubt in code_doubts(sample.exact):
        raise DataError(f"station {name}: {doubt}")


def why_too_short(sample: Sample, min_years: int | None) -> str | None:
    """Return why a station is left out for the length of its record, if it is."""
    if not sample.size:
        return "has no value"
    years = round(sample.size / sample.events_per_year)
    if min_years is None or years >= min_years:
        return None
    return f"has {counted(years, 'year')}, and {named('min_years')} is {min_years}"


def idle_min_years(stations: Samples, min_years: int | None) -> list[str]:
    """Return a note if a least length of record was given, and no station falls short of it."""
    if min_years is None or any(each.size and why_too_short(each, min_years) for each in stations):
        return []
    return [idle_note("min_years", "no record is that short")]


def _member(
    stations: door.Stations, row: int, called: str, extreme: str | None, split_zeros: bool
) -> Sample:
    """Return the sample in one row. In a table, an empty cell is a year that was not gauged."""
    values = floats(stations.rows[row])
    if np.isinf(values).any():
        raise DataError(f"{called} has an infinite value; mark it missing with NaN")
    description = stations.description_of(row).stated(extreme)
    if stations.records is not None:
        if description.kind == "series":
            advice = "give its Record a rate of events"
            raise not_a_sample(f"{called}: the series", EXTREMES, advice)
        return prepare(stations.records[row], extreme, split_zeros=split_zeros)
    if description.kind == "series":
        advice = "index it by station and year, if it lists one station after another"
        raise not_a_sample("the table", EXTREMES, advice)
    sample = Sample.of(values[~np.isnan(values)], description, split_zeros)
    if stations.index is None:
        return sample
    import pandas as pd

    return replace(sample, gauged=pd.Series(values, stations.index))


def prepare_many(
    data: door.StationsLike,
    axis: str = "station",
    extreme: str | None = None,
    split_zeros: bool = False,
) -> Samples:
    """Return the checked samples of a table, a grid, a list or a dict, as `prepare` does for one.

    Members without names are numbered from zero. Data whose time runs along another axis than the
    usual one go through `door.as_stations` first.
    """
    stations = door.as_stations(data)
    count = len(stations.rows)
    names = list(range(count)) if stations.names is None else stations.names.tolist()
    members = [
        _member(stations, row, f"{axis} {name}", extreme, split_zeros)
        for row, name in enumerate(names)
    ]
    samples = Samples(axis, names, members, doubts=left_out_of(data))
    doubtful = np.broadcast_to(stations.doubtful, count)
    if not doubtful.any():
        return samples
    which = f"each of the {axis}s" if doubtful.sum() > 1 else axis
    marked = marked_doubtful(f"{which} {samples.listed(doubtful)}")
    return replace(samples, doubts=[*samples.doubts, marked])
