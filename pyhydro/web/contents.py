"""What was read, whichever intake read it."""

from pyhydro.analyses.bulletin17c.intake import SpecificationFile
from pyhydro.analyses.idf.intake import RainFile
from pyhydro.base.errors import DataError
from pyhydro.framework.intakes import Gauges
from pyhydro.records import forms
from pyhydro.records.record import Record
from pyhydro.report import contents
from pyhydro.report.document import Document


def of(data: object) -> Document:
    if isinstance(data, RainFile):
        if isinstance(data.found, DataError):
            return Document("", "no series, though perhaps the tips of a bucket", [], [])
        if isinstance(data.found, dict):
            return contents.of_stations(data.found, "duration")
        data = data.found
    if isinstance(data, Record):
        return contents.of_record(data)
    if isinstance(data, Gauges):
        return contents.of_stations(data.records)
    if isinstance(data, SpecificationFile):
        return Document("", "A PeakFQ specification, which states its own study", [], [])
    assert forms.is_frame(data)
    return contents.of_intervals(data)
