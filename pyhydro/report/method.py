"""A report's paragraph of method, written from what was run. These are the sentences that several
analyses share."""

import calendar
from collections.abc import Iterator

from pyhydro.base.messages import counted, figure, in_unit
from pyhydro.checks.seasons import in_words
from pyhydro.inference.fitting import Inference
from pyhydro.inference.model import Model
from pyhydro.inference.sample import Sample
from pyhydro.inference.titles import METHOD_TITLES
from pyhydro.records.description import KIND_NAMES, Description
from pyhydro.records.record import gauged_span_of
from pyhydro.records.time import ALL_MONTHS
from pyhydro.report import references as works
from pyhydro.report.document import Step
from pyhydro.report.sample import extension_method

_ESTIMATORS = {
    "mom": works.RENARD,
    "lmom": works.HOSKING_WALLIS,
    "ml": works.COLES,
    "bayes": works.RENARD,
}
#: How the confidence limits are found. The number of draws fills the braces.
_LIMITS = {
    "boot": Step("percentiles of {} refits to the resampled record (bootstrap)", works.RENARD),
    "pboot": Step(
        "percentiles of {} refits to samples from the fitted distribution (parametric bootstrap)",
        works.RENARD,
    ),
    "normal": Step("percentiles of {} draws from the normal approximation", works.RENARD),
    "bayes": Step("percentiles of {} draws from the posterior, by Markov chain Monte Carlo"),
    "importance": Step(
        "percentiles of {} quasi-random draws, weighted to the posterior by importance sampling "
        "with a Markov chain as guide"
    ),
    "profile": Step("those of the profile likelihood", works.COLES),
    "pivotal": Step(
        "percentiles of {} pivotal draws, each being the distribution under which a random sample "
        "would have had the record's own L-moments"
    ),
}


def _years_in_words(description: Description) -> str:
    if description.months != ALL_MONTHS:
        return f", from the season {in_words(description.months)}"
    if description.year_start is None or description.counts_events:
        return ""
    return f", in years that start in {calendar.month_name[description.year_start]}"


def kind_in_words(description: Description) -> str:
    """As in "annual maxima of the 3-day total, in years that start in October"."""
    kind = KIND_NAMES[description.kind]
    if description.threshold is not None:
        threshold = in_unit(figure(description.threshold, 6), description.unit)
        kind = f"peaks over a threshold (POT) of {threshold}"
    elif description.counts_events:
        kind = "events"
    quantity = f" of the {description.quantity}" if description.quantity else ""
    return f"{kind}{quantity}{_years_in_words(description)}"


def of_sample(sample: Sample) -> Iterator[Step]:
    description = sample.description
    censored = int(sample.weights.sum())
    span = None if sample.record is None else gauged_span_of(sample.record)
    extension = list(extension_method(sample.record))
    gauged = (
        f"; the {'extended' if extension else 'gauged'} record runs from {span}" if span else ""
    )
    yield Step(f"The sample has {sample.size:,} {kind_in_words(description)}{gauged}")
    yield from extension
    if description.counts_events:
        yield Step(
            f"They come {description.events_per_year:.3g} times a year on average, and are taken "
            "as a Poisson process, so a return period of T years has an annual probability of "
            "1 − exp(−1/T)",
            works.COLES,
        )
    if censored:
        yield Step(
            f"The likelihood takes {counted(censored, 'value')} as censored, known only to lie "
            "between bounds or on one side of a threshold",
            works.STEDINGER_COHN,
        )
    if sample.zeros:
        yield Step(
            f"Zero has a probability of its own, {sample.zero_share:.3g}, and the distribution is "
            "for the other values"
        )


def of_model(model: Model, to_what: str = "") -> Iterator[Step]:
    law = model.law.in_words.removeprefix("the ")
    if model.is_given:
        values = ", ".join(f"{name} {value:.6g}" for name, value in model.fixed.items())
        yield Step(f"The {law} was given and not fitted, with {values}")
        return
    how = METHOD_TITLES[model.method]
    if model.method == "bayes":
        how += ", whose estimate is the mode of the posterior"
    yield Step(f"The {law} was fitted{to_what} by {how}", _ESTIMATORS[model.method])
    for name, value in model.fixed.items():
        yield Step(f"The parameter {name} was fixed at {value:.6g}")
    for name, prior in model.priors.items():
        role = "prior" if model.method == "bayes" else "prior, which penalises the likelihood,"
        yield Step(f"For the parameter {name}, the {role} is {prior!r}")


def of_limits(uncertainty: str, level: float, draws: int = 0) -> Step:
    if uncertainty == "none":
        return Step("No confidence intervals were computed")
    how = _LIMITS[uncertainty]
    return Step(f"The {100 * level:g}% confidence limits are {how.text.format(draws)}", *how.works)


def of_fitted_limits(result: Inference, level: float) -> Step:
    """Return the step that says how a fit's confidence limits were found."""
    drawn = result.limit_draws
    if drawn is None:
        step = of_limits(result.uncertainty, level)
        has_zeros = result.sample.zeros and result.model.convention != "hydro3"
        if result.uncertainty != "profile" or not (has_zeros or result.has_uncertain_rate):
            return step
        frequency = "share of zeros" if has_zeros else "rate of peaks"
        return Step(f"{step.text}, widened for the uncertain {frequency}", *step.works)
    how = result.uncertainty if drawn.scheme.weights is None else "importance"
    step = of_limits(how, level, len(drawn.params))
    if drawn.rate_ratios is None:
        return step
    return Step(f"{step.text}; each draw has its own rate of peaks", *step.works)


def of_design(prior_in_words: str | None) -> Step:
    under = f", with the prior {prior_in_words}" if prior_in_words else ""
    return Step(
        "The design level is the predictive, or expected probability, quantile: the chance of a "
        f"more extreme value is averaged over the posterior of the parameters{under}",
        works.STEDINGER,
    )
