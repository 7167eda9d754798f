"""The rows for an analysis of many: what is known of one station, season or duration reaches it.

The doubts are gathered by kind, and the member that is asked for has them in full.
"""

import inspect
import re

import numpy as np

import pyhydro as ph

from contract.rows import (
    _CHANGED,
    _changed,
    _commanded,
    _files,
    _rising,
    _stepping,
    row,
)
from contract.subject import TABLE

#: The place of the member that has the fault. The first is called "a", as many things are.
FAULTY = 1
_PLANTED = (
    *_CHANGED,
    "hidden_extreme",
    "impossible_level",
    "network_conflict",
    "wild_value",
)


def _of_many(analysis, kind):
    return analysis.intake.several or kind == TABLE


def _of_stations(analysis, kind):
    return analysis.intake.several


def _with_lost_floods(daily):
    """Return the record with a flood in each half of the year, and a drought, before long gaps."""
    daily = daily.copy()
    daily["1990-03-02"], daily["1995-07-02"], daily["1999-07-02"] = 900, 900, 1
    daily["1990-03-03":"1990-06-30"] = np.nan
    daily["1995-07-03":"1995-10-30"] = daily["1999-07-03":"1999-10-30"] = np.nan
    return daily


def _faults(subject):
    """Return every member with each fault, by the code of the doubt that the fault calls for."""
    clean = subject.samples()
    faulty = {
        "trend": [_rising(sample) for sample in clean],
        "break": [_stepping(sample) for sample in clean],
        "wild_value": [_changed(sample, 1000 * sample.series.max()) for sample in clean],
    }
    if subject.kind != "peaks":
        # Peaks are kept in a year with gaps, so none is lost with its year.
        faulty["hidden_extreme"] = subject.samples(_with_lost_floods)
    return faulty


def _with_one(subject, faulty):
    samples = subject.samples()
    samples[FAULTY] = faulty[FAULTY]
    return samples


def _names(doubt, label):
    return re.search(rf"\b{re.escape(label)}\b", doubt)


def _of_kind(doubts, code):
    return [doubt for doubt in doubts if doubt.code == code]


@row(where=_of_many, doubts=_PLANTED)
def a_fault_of_one_member_is_doubted_by_name(subject):
    for code, faulty in _faults(subject).items():
        result = subject.result(_with_one(subject, faulty))
        label = result._reviewed.samples.labels[FAULTY]
        doubts = _of_kind(result.document().warnings, code)
        assert [doubt for doubt in doubts if _names(doubt, label)], code


@row(where=_of_many, doubts=_PLANTED)
def a_fault_of_every_member_is_one_doubt(subject):
    for code, faulty in _faults(subject).items():
        result = subject.result(faulty)
        doubts = _of_kind(result.document().warnings, code)
        assert len(doubts) == 1, doubts
        named = [bool(_names(doubts[0], label)) for label in result._reviewed.samples.labels[1:]]
        # A doubt that is the same for every member needs no names.
        assert all(named) or not any(named), doubts


def _gives_one_station(analysis, kind):
    """Return whether its result can be asked for the levels at one station."""
    function = getattr(ph, analysis.name, None)
    result_type = getattr(ph, getattr(function, "__annotations__", {}).get("return", ""), None)
    return _of_stations(analysis, kind) and hasattr(result_type, "return_level")


@row(where=_gives_one_station, doubts=(*_PLANTED, "default_law"))
def the_member_that_is_asked_for_has_the_doubts_of_its_own_fit(subject):
    name = subject.names[FAULTY]
    for code, faulty in _faults(subject).items():
        (alone,) = _of_kind(ph.fit(faulty[FAULTY], n_sim=50, rng=1).document().warnings, code)
        # Among others with the same fault, it must not be one of those that are only listed.
        result = subject.result(faulty)
        answers = [result.return_level(100, at=name), result.design_level(100, at=name)]
        if "at" in inspect.signature(result.summary).parameters:
            answers.append(result.document(at=name))
        for answer in answers:
            assert f"station {name}: {alone}" in answer.warnings, code


@row("maxima", "minima", where=_of_stations, doubts=("stray_dates",))
def a_doubt_of_reading_one_file_is_given_by_name(subject):
    files = _files(subject, lambda daily: daily)
    stations = [name for name in files if name != "sites.csv"]
    for planted in (stations[FAULTY : FAULTY + 1], stations):
        for place, name in enumerate(planted):
            heading, rest = files[name].split(b"\n", 1)
            stray = f"\n{1701 + place}-01-01,50\n".encode()
            (subject.folder / name).write_bytes(heading + stray + rest)
        doubts = _commanded(subject, files)["doubts"]
        (text,) = [doubt["text"] for doubt in doubts if doubt["code"] == "stray_dates"]
        assert all(_names(text, name.removesuffix(".csv")) for name in planted), text
