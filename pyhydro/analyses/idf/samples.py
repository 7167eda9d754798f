"""From annual maximum depths to `Samples` on the axis "duration": checked, corrected, described."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.idf.corrections import convert_depths, correct_for_fixed_steps
from pyhydro.analyses.idf.doubts import check_maxima
from pyhydro.analyses.idf.table import are_dry
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.idle import idle_note
from pyhydro.base.missing import high_code_doubts
from pyhydro.inference.sample import Sample
from pyhydro.inference.samples import Samples, prepare_many
from pyhydro.records.annual import Rules
from pyhydro.records.description import Description
from pyhydro.records.door import Stations
from pyhydro.records.durations import in_words
from pyhydro.records.origin import Origin
from pyhydro.records.record import Record, annotated, description_of, origin_of


class RainInputOptions(NamedTuple):
    """What the user says of the data, and asks to be done to them. See `idf` for each."""

    #: How a series is cut into years.
    rules: Rules
    #: The first month of the year as it was given, which a season may overrule.
    year_start: int
    unit: str | None
    wet_only: bool
    tip: float | None
    #: The step of the tips or of the gauge, in minutes.
    step: float | None
    correction: str | None
    depth_unit: str | None


@cache
def _blank_record() -> Record:
    """Return a Record to make others from, which is far quicker than to check each one's values."""
    import pandas as pd

    return Record(pd.Series([], dtype=float))


def plain_notes(record: Record) -> list[str]:
    """Return the notes of a record, without those that it raises as doubts."""
    return [note for note in record.notes if not isinstance(note, Doubt)]


def _described(
    sample: Sample, minutes: float, source: Record | None, shared: Sequence[Doubt]
) -> Sample:
    """Return a sample as totals over a duration, with what is known of the record it came from.

    The doubts of that record are settled here, while its values are still in their own unit. Each
    sample also carries the `shared` doubts about a code, so that its review does not find it again.
    """
    quantity = f"{in_words(minutes, '-')} total"
    description = replace(sample.description, quantity=quantity, totals=True)
    if source is None:
        return replace(sample, description=description)
    if source.kind == "maxima":
        taken = description_of(source)
        description = replace(description, year_start=taken.year_start, months=taken.months)
    # A reader names each column of a file after the station, and then its heading.
    station = (source.name or "").removesuffix(f", {source.series.name}")
    record = annotated(
        _blank_record(),
        series=sample.gauged,
        unit=description.unit,
        name=station or None,
        notes=plain_notes(source),
        source=source.source,
        quantity=quantity,
        _origin=Origin(
            read=(*source.warnings, *shared),
            factor=origin_of(source).factor,
            estimated=origin_of(source).estimated,
        ),
        _description=description,
    )
    return replace(sample, description=description, record=record)


def duration_samples(
    minutes: Array,
    years: Integers,
    depths: Array,
    description: Description,
    sources: Sequence[Record | None],
    options: RainInputOptions,
    *,
    notes: Sequence[str],
    doubts: Sequence[Doubt],
    doubtful: Mask | bool = False,
) -> Samples:
    """Return a sample for each duration.

    Parameters
    ----------
    minutes, years : arrays
        The durations and the years, both in order. Rows without years are numbered from 1.
    depths : array
        The annual maxima, with a row for each year and a column for each duration.
    description : Description
        What all the durations share.
    sources : sequence
        For each duration, the Record that it was taken from, or None.
    options : RainInputOptions
        They give the gauge's step, and any correction or unit that the depths should get.
    notes, doubts : sequences
        Those about all the durations together.
    doubtful : array of bool
        The durations that a table marks as doubtful.
    """
    import pandas as pd

    unit = str(description.unit)
    of_maxima = check_maxima(minutes, years, depths, unit, options.unit is not None)
    # What the series showed, its maxima need not say again.
    raised = {doubt.code for doubt in doubts}
    all_doubts = [*doubts, *(doubt for doubt in of_maxima if doubt.code not in raised)]
    all_notes = list(notes)
    if options.correction or options.depth_unit not in (None, unit):
        # The review would no longer know a code once it is corrected or converted.
        all_doubts += [] if Code.MISSING_CODE in raised else high_code_doubts(depths.ravel())
    if options.correction is not None:
        depths, note = correct_for_fixed_steps(minutes, depths, options.step, options.correction)
        all_notes.append(note)
    if options.depth_unit is not None and options.depth_unit != unit:
        depths, note = convert_depths(depths, unit, options.depth_unit)
        all_notes.append(note)
        description = replace(description, unit=options.depth_unit)
    elif options.depth_unit is not None:
        all_notes.append(idle_note("depth_unit", f"the depths are in {unit} already"))

    titles = [in_words(duration) for duration in minutes]
    table = Stations(
        depths.T,
        minutes.shape,
        names=pd.Index(titles, dtype=object),
        index=pd.Index(years, name="year" if description.dated else None),
        description=description,
        doubtful=np.asarray(doubtful),
    )
    prepared = prepare_many(table, "duration", split_zeros=bool(are_dry(depths).any()))
    codes = [doubt for doubt in doubts if doubt.code == Code.MISSING_CODE]
    all_doubts = [doubt for doubt in all_doubts if doubt not in codes]
    members = [
        _described(sample, duration, source, codes)
        for sample, duration, source in zip(prepared, minutes, sources, strict=True)
    ]
    all_doubts += prepared.doubts
    return Samples("duration", minutes.tolist(), members, titles, all_notes, all_doubts)
