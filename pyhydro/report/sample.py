"""What every document says of its sample."""

from collections.abc import Iterator

import numpy as np

from pyhydro.base.arguments import Array, Numbers, floats
from pyhydro.base.messages import counted, spans
from pyhydro.inference.sample import Sample
from pyhydro.inference.sources import sources_of
from pyhydro.inference.statistics import TITLES
from pyhydro.records.door import to_record
from pyhydro.records.record import Record, gauged_span_of
from pyhydro.records.units import Measure, measure_of
from pyhydro.report.document import Document, Section, Step
from pyhydro.report.formatting import Rows, in_form, to_digits, with_unit
from pyhydro.report.references import BULLETIN_17C
from pyhydro.report.tables import NumberColumn, ReportTable, TextColumn

PERIODS = (2, 5, 10, 20, 50, 100)
_SCALES = {"values": "Values", "log": "Natural logarithms", "log10": "Decimal logarithms"}
_MOST_LISTED = 600
_MEASURED = {Measure.FLOW: "Flow", Measure.DEPTH: "Depth"}


def periods_for(sample: Sample, asked: Numbers | None, share: float = 1.0) -> Array:
    """Those asked for, or the usual ones that this share of the sample's rate allows."""
    if asked is None:
        rate = share * sample.events_per_year
        asked = [period for period in PERIODS if period * rate > 1] or [2 / rate]
    return np.ravel(floats(asked, "the return periods"))


def spread_of(sample: Sample) -> float:
    """It sets the digits of a level."""
    return float(sample.batch.lmoments[1, 0])


def level_heading(sample: Sample) -> str:
    description = sample.description
    measured = _MEASURED.get(measure_of(description.unit), "Return level")
    return with_unit(description.quantity or measured, description.unit)


def gauged_span(sample: Sample) -> str:
    """To follow the size of the sample."""
    span = None if sample.record is None else gauged_span_of(sample.record)
    if sample.record is not None and sample.record.estimated:
        return f"; {span}, with {spans(sample.record.estimated)} estimated by MOVE.3"
    return f"; gauged {span}" if span else ""


def extension_method(record: Record | None) -> Iterator[Step]:
    if record is not None and record.estimated:
        years = counted(len(record.estimated), "year")
        yield Step(f"The record was extended by {years} from a longer one, by MOVE.3", BULLETIN_17C)


def statistics_table(by_scale: dict[str, dict[str, float]], heading: str) -> ReportTable:
    """Return the moments and L-moments, with a column for the values and any logarithms."""
    rows = [
        {"statistic": title} | {scale: statistics[key] for scale, statistics in by_scale.items()}
        for key, title in TITLES.items()
    ]
    scales = (NumberColumn(_SCALES[scale], scale, to_digits(6)) for scale in by_scale)
    return ReportTable(rows, [TextColumn(heading, "statistic"), *scales])


def record_of(sample: Sample) -> Record:
    """For the plots of a record."""
    return to_record(sample.given) if sample.record is None else sample.record


def _listing(sample: Sample) -> ReportTable | None:
    if len(sample.exact) > _MOST_LISTED:
        return None
    record = sample.record
    values = enumerate(sample.given) if record is None else record.series.items()
    dates = {} if record is None or record.dates is None else record.dates.dropna().to_dict()
    estimated = [] if record is None else record.estimated
    rows = []
    for key, value in values:
        day = f" ({dates[key]:%d %b})" if key in dates else ""
        if key in estimated:
            day = " (estimated)"
        if not np.isnan(value):
            when = str(key).removesuffix(" 00:00:00") + day
            rows.append({"when": int(when) if when.isdecimal() else when, "value": value})
    heading = with_unit("The sample", sample.description.unit)
    columns = [NumberColumn("When", "when", str), NumberColumn(heading, "value", in_form(".6g"))]
    return ReportTable(rows, columns) if rows else None


def document_on(sample: Sample, title: str, facts: Rows, sections: list[Section]) -> Document:
    """A document on one sample, which it lists at the end."""
    return Document(
        title,
        sample.name,
        facts,
        sections,
        notes=sample.notes,
        sources=sources_of([sample.record]),
        sample_table=_listing(sample),
        data={"name": sample.name, "unit": sample.description.unit},
    )
