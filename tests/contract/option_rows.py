"""The rows about options: each changes the result or is said not to, and the answer names them."""

import json
import re

import numpy as np
import pandas as pd

from pyhydro.base.codes import Code
from pyhydro.framework.options.option import options_of
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.sampling import ExtensionOptions, HistoryOptions, SamplingOptions
from pyhydro.framework.options.shared import CoverOptions

from contract.faces import PYTHON_WORDS, Command, declared, write_gauges
from contract.rows import row
from contract.subject import TABLE, river, taken

#: An option may make any fit a doubtful one, and these rows ask only that it is heeded.
ANY_DOUBT = tuple(Code)
#: A value to try for each option, as it is typed. A pair of names is for one analysis alone.
TRIALS = {
    "since": "1990",
    "until": "2002",
    "months": "4,5,6,7,8,9,10",
    "window": "3",
    "total": True,
    "max_missing": "0.3",
    "year_start": "10",
    "separation": "25",
    "trough": "0.01",
    "per_year": "2",
    "threshold": "130",
    "events_per_year": "2",
    "extreme": "low",
    "monthly": True,
    "historical_since": "1900",
    "historical_threshold": "400",
    "historical_floods": "520",
    "extend_from": "long.csv",
    "extend_column": "longer",
    "extend_station": "longer",
    "law": "gumbel",
    "laws": "gumbel,glo",
    "method": "bayes",
    "convention": "exact",
    "uncertainty": "none",
    "return_periods": "25",
    "return_period": "25",
    "aep": "0.04",
    "confidence_level": "0.8",
    "n_sim": "70",
    "seed": "7",
    "fixed": ["shape=0.05"],
    "prior": ["shape=normal(0.2,0.05)"],
    "design_prior": "normal(-0.3,0.05)",
    "mcmc": ["cycles=60"],
    "split_zeros": True,
    "rating_error": ["1981-1990=normal(1.2,0.05)"],
    "test": "none",
    "regional_skew": "-0.4",
    "regional_skew_mse": "0.08",
    "regional_skew_source": "An atlas",
    "skew": "station",
    ("bulletin17c", "threshold"): ["1900,1980,400"],
    "interval": ["1990,300,400"],
    "low_outlier_threshold": "150",
    "regulated": True,
    "ignore_historic": True,
    "regression": ["100,350,0.02"],
    "drainage_area": "410",
    "site_area": "520",
    "area_exponent": "0.8",
    "weighting": "bulletin",
    "peaks": "long.csv",
    "covariates": "covariates.csv",
    "location": "none",
    "scale": "year",
    "rate": "year",
    ("nonstationary", "at"): ["year=2000"],
    "lifetime": "2011-2040",
    "risk": "0.3",
    "season": ["early=1-6", "late=7-12"],
    ("seasonal", "method"): "ml",
    "durations": "1d,2d,3d",
    "model": "gumbel",
    ("idf", "prior"): "normal(0.1,0.02)",
    "climate_factor": "1.2",
    "depth_unit": "in",
    "wet_only": True,
    "step": "1d",
    "correction": "weiss",
    "observed": ["1d=60"],
    "storm": "10,4d,1d",
    "pattern": "chicago",
    "peak": "0.2",
    "design": True,
    "tip": "0.2",
    "correlation": "0.6",
    "index_flood": "300",
    "min_years": "12",
    "descriptors": "none",
    "log": "area",
    "at": "b",
    "coordinates": "m",
    "validate": True,
    "levels": "10=210",
    "params": "mean=200,sd=50",
}
#: Options that mean nothing apart, and so are also tried together.
TOGETHER = [
    ("historical_since", "historical_threshold"),
    ("regional_skew", "regional_skew_mse"),
    ("drainage_area", "site_area", "area_exponent"),
]
#: These options only state what another implies: the lowest monthly mean is a minimum, errors of
#: rating need Bayes, and the long record here has one column.
IMPLIED = {"extreme": "monthly", "method": "rating_error", "extend_column": "extend_from"}
#: For these samples, the values that are tried are the defaults.
DEFAULTS = {("nonstationary", "peaks"): {"location", "scale"}}
#: These options describe the study, and the result need only repeat them.
LABELS = {"regional_skew_source", "drainage_area"}
#: The keys that only repeat an option or describe the sample, and are no result of it.
_ECHOES = {"seed", "n_sim", "sample", "notes", "warnings", "doubts", "drainage_area"}


def options_to_try(analysis):
    """Return the name of each option but those of files, whose own account has its tests."""
    of_files = {each.name for each in options_of(ReadingOptions, CoverOptions, *analysis.outputs)}
    own = {each.name for each in options_of(*analysis.options, *analysis.intake.groups)}
    return [name for name in declared(analysis) if name in own or name not in of_files]


def trial(analysis, *names):
    """Return a value for each of these options. One that is a plain number needs no entry."""
    values = {}
    for name in names:
        default = declared(analysis)[name].default
        known = TRIALS.get((analysis.name, name), TRIALS.get(name))
        values[name] = known if known is not None else str(default + 0.5)
    return values


def write_second_files(subject, annual=False):
    longer = pd.concat([river(2, 60).loc[:"1980"], river(1)])
    noise = np.random.default_rng(2).uniform(0.97, 1.03, len(longer))
    longer = (3 * longer * noise).round(2).rename("longer")
    if annual:
        longer = taken(subject.kind, longer).series.rename("longer")
    longer.to_csv(subject.folder / "long.csv")
    index = np.random.default_rng(3).normal(size=70).round(2)
    years = pd.Index(range(1975, 2045), name="year")
    pd.Series(index, years, name="index").to_csv(subject.folder / "covariates.csv")


def numbers_in(part):
    """Return every number of a result's data, but those that only repeat an option."""
    if isinstance(part, dict):
        part = [value for key, value in part.items() if key not in _ECHOES]
    if isinstance(part, list):
        return [number for item in part for number in numbers_in(item)]
    return [part] if isinstance(part, int | float) else []


def _result_in(data):
    """A total over one day is the same number as the day's flow, in another unit."""
    return numbers_in(data), data.get("sample", {}).get("quantity")


def wording_faults(face, outcome):
    """Yield each message that its reader cannot act on, since it is worded for another face."""
    for message in outcome.messages:
        if isinstance(face, Command):
            flags = set(re.findall(r"(?<![\w-])--[a-z][-a-z]*", message))
            known = "|".join([*map(face.calls, face.options), "--help", "--report", "--format"])
            is_foreign = not all(re.fullmatch(known, each) for each in flags)
            is_foreign = is_foreign and not re.search(r"pyhydro [a-z]", message)
        else:
            is_foreign = "--" in message and "command line" not in message
        if is_foreign or PYTHON_WORDS.search(message):
            yield f"not in the words of this face: {message}"


def option_faults(face, context, before, name):
    """Yield what is wrong with the way that this option is heeded, beside those of `context`."""
    analysis = face.subject.analysis
    tried = trial(analysis, name)
    if name in DEFAULTS.get((analysis.name, face.subject.kind), ()):
        return
    if (face.usual | context).get(name) == tried[name] or IMPLIED.get(name) in context:
        return
    after = face.run(context | tried)
    yield from wording_faults(face, after)
    if after.refusal:
        causes = "|".join(face.calls(each) for each in declared(analysis) if face.offers(each))
        if not after.says(f"{causes}|command line"):
            yield f"{tried} with {context} is refused, and no option is named: {after.refusal}"
        return
    changes = _result_in(after.data) != _result_in(before.data)
    new_messages = [each for each in after.messages if each not in before.messages]
    is_named = any(re.search(face.calls(name), each) for each in new_messages)
    is_named = is_named or after.says(f"(?:{face.calls(name)}) changes nothing")
    is_repeated = name in LABELS and json.dumps(after.data) != json.dumps(before.data)
    if not (changes or is_named or is_repeated):
        yield f"{tried} with {context} changes nothing, and no note says so"
    if changes and any(
        re.search(f"(?:{face.calls(name)}) changes nothing", each) for each in new_messages
    ):
        yield f"{tried} with {context} changes the result, and a note denies it"


def faults_beside(face, context):
    """Return what is wrong with each option that the face offers, beside those of `context`."""
    before = face.run(context)
    if before.refusal:
        assert context, before.refusal
        return []
    names = [name for name in options_to_try(face.subject.analysis) if face.offers(name)]
    faults = (
        fault
        for name in names
        if name not in context
        for fault in option_faults(face, context, before, name)
    )
    return list(dict.fromkeys([*wording_faults(face, before), *faults]))


def has_command(analysis, kind):
    """Return whether the command can take this kind of sample from a file."""
    if kind == TABLE:
        return analysis.takes_rain
    return kind != "peaks" or "per_year" in declared(analysis)


@row(where=has_command, doubts=ANY_DOUBT, is_long=True)
def every_option_changes_the_result_or_a_note_says_that_it_did_not(subject):
    write_second_files(subject)
    faults = faults_beside(Command(subject, write_gauges(subject)), {})
    assert not faults, "\n".join(faults)


@row("maxima", where=lambda analysis, kind: kind != TABLE, doubts=ANY_DOUBT)
def so_does_every_option_on_a_file_of_annual_values(subject):
    write_second_files(subject, annual=True)
    faults = faults_beside(Command(subject, write_gauges(subject, annual=True)), {})
    assert not faults, "\n".join(faults)


_OF_THE_SAMPLE = [
    *((each.name,) for each in options_of(SamplingOptions, ExtensionOptions, HistoryOptions)),
    TOGETHER[0],
]
#: What the answer must say, where these options change the sample or multiply the result.
WORDS = {
    ("since",): "199[01]",
    ("until",): "200[12]",
    ("months",): "April",
    ("window",): "3-day",
    ("total",): "total",
    ("year_start",): "October",
    ("threshold",): "130",
    ("extreme",): "minima",
    ("monthly",): "month",
    ("extend_from",): "estimated",
    TOGETHER[0]: "1900",
    TOGETHER[2]: r"1\.21",
    ("climate_factor",): r"1\.2\b",
    ("value_scale",): r"1\.5\b",
}


def with_gaps(daily):
    daily = daily.copy()
    daily["1990-03-03":"1990-05-10"] = np.nan
    return daily


@row(where=has_command, doubts=ANY_DOUBT, is_long=True)
def the_answer_names_what_it_is_of(subject):
    analysis = subject.analysis
    write_second_files(subject)
    face = Command(subject, write_gauges(subject, with_gaps))
    plain = face.run().data
    faults = []
    for names in dict.fromkeys([*_OF_THE_SAMPLE, *WORDS]):
        if not all(map(face.offers, names)) or (analysis.name, names[0]) in TRIALS:
            continue
        tried = {"value_scale": "1.5"} if names == ("value_scale",) else trial(analysis, *names)
        data = face.run(tried).data
        if data is None or numbers_in(data) == numbers_in(plain):
            continue
        if not re.search(WORDS.get(names, ""), data["answer"]):
            faults.append(f"{tried} is not in the answer: {data['answer']}")
        if names in _OF_THE_SAMPLE and data.get("sample") == plain.get("sample"):
            faults.append(f"{tried} does not change the sample of the JSON")
    assert not faults, "\n".join(faults)
