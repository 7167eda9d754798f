"""A run of `fit` over many files, for the command `batch`."""

from collections.abc import Iterator, Sequence

from pyhydro.analyses.batch import report
from pyhydro.analyses.batch.model import StationFit, fit_station
from pyhydro.analyses.fit.options import FitOptions
from pyhydro.base.arguments import confidence, generator, whole
from pyhydro.framework.files import Files
from pyhydro.framework.options import typed
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.sampling import Extreme, SamplingOptions
from pyhydro.framework.result import completed
from pyhydro.inference.fitting import choose_uncertainty
from pyhydro.inference.model import make_model
from pyhydro.records.description import USUAL_LAWS, Description
from pyhydro.records.periods import periods_asked, tail_probability
from pyhydro.report.document import Document

#: The rate of peaks is each file's own, so here any return period passes.
_ANY_RATE = 1e6


def check_options(chosen: Chosen) -> None:
    """Refuse a bad option before any file is read, so that it is not a failure of every file."""
    given = chosen.arguments([FitOptions])
    sampling = chosen.of(SamplingOptions)
    of_peaks = sampling.per_year is not None or sampling.threshold is not None
    if "law" in given or not of_peaks:
        usual = USUAL_LAWS["maxima" if sampling.extreme is Extreme.HIGH else "minima"]
        method = given.get("method") or ("bayes" if "rating_errors" in given else None)
        model = make_model(given.get("law", usual), method, given.get("fixed"), given.get("priors"))
        choose_uncertainty(model.under(given.get("convention")), given["uncertainty"])
    rate = _ANY_RATE if of_peaks else sampling.events_per_year or 1
    periods = periods_asked(given.get("return_periods"), given.get("aep"), Description(rate=rate))
    tail_probability([] if periods is None else periods, rate)
    typed.numbers(sampling.months, "months")
    confidence(given["confidence_level"])
    if "n_sim" in given:
        whole(given["n_sim"], "n_sim", 2, 10**7)
    generator(given["rng"])


def fit_file(files: Files, name: str, chosen: Chosen) -> Iterator[StationFit]:
    """Yield the fit, or the failure, of each station in one file."""
    for station, record, _ in files.entries(name):
        yield fit_station(name, station, record, chosen)


def batch_document(fits: Sequence[StationFit]) -> Document:
    """Return the document of all the stations, with the keys that every result's JSON has."""
    return completed(report.document(fits))
