"""One fit on one line, for a run over many files."""

from typing import Any

from pyhydro.analyses.fit.options import FitOptions
from pyhydro.base.arguments import confidence, generator, whole
from pyhydro.framework.options import typed
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.sampling import Extreme, SamplingOptions
from pyhydro.inference.fitting import choose_uncertainty
from pyhydro.inference.model import make_model
from pyhydro.records.description import USUAL_LAWS, Description
from pyhydro.records.periods import periods_asked, tail_probability
from pyhydro.report.document import Document
from pyhydro.report.levels import DESIGN_KEYS

#: The rate of peaks is each file's own, so here any return period passes.
_ANY_RATE = 1e6


def check_options(chosen: Chosen) -> None:
    """Before many files: a bad option is one error, and not a failure of every file."""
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
    whole(given["n_sim"], "n_sim", 2, 10**7)
    generator(given["rng"])


def station_row(fitted: Document, station: str) -> dict[str, Any]:
    data = fitted.data
    row = {key: data[key] for key in ("name", "unit", "n", "law", "method", "uncertainty")}
    row |= data["params"]
    for level in fitted.rows:
        for kind, key in (("level", "estimate"), ("lower", "lower"), ("upper", "upper")):
            row[f"{kind}_{level['return_period']:g}"] = level[key]
    row["tail"] = data["tail"]
    row["warnings"] = " | ".join(fitted.warnings)
    row["notes"] = " | ".join(fitted.notes)
    row["error"] = None
    row["quantity"] = data["quantity"]
    row["station"] = station or None
    for level in fitted.rows:
        for key in DESIGN_KEYS:
            row[f"{key}_{level['return_period']:g}"] = level[key]
    return row
