"""The rows about inputs: no row or column is lost, and a value keeps how it came to be known."""

import io
import re
from dataclasses import replace

import numpy as np
import pytest

import pyhydro as ph

from contract.faces import Command, declared, write_gauges
from contract.option_rows import ANY_DOUBT, has_command, numbers_in, write_second_files
from contract.rows import row
from contract.subject import TABLE, river, taken

PLACES = {"first": 1, "in the middle": 5, "last": 10**6}


def _second_files(face):
    """Return each further file that the analysis takes, with the options that bring it in."""
    files = {}
    if face.offers("extend_from") and face.subject.kind == "maxima":
        files["long.csv"] = {"extend_from": "long.csv"}
    if face.offers("covariates"):
        files["covariates.csv"] = {"covariates": "covariates.csv", "scale": "index"}
    return files


def _inputs(subject):
    """Return a command, and one of each kind of its files with the options that it needs."""
    annual = subject.kind in ("maxima", "minima")
    write_second_files(subject, annual)
    face = Command(subject, write_gauges(subject, annual=annual))
    own = dict.fromkeys({face.files[0], face.files[-1]}, None)
    return face, own | _second_files(face)


def _with_lines(face, name, options, change):
    """Return the outcome with the lines of one file changed, and put the file back."""
    path = face.subject.folder / name
    text = path.read_text()
    path.write_text("\n".join(change(text.splitlines())) + "\n")
    try:
        return face.run(options)
    finally:
        path.write_text(text)


@row(where=has_command, doubts=ANY_DOUBT, is_long=True)
def a_planted_row_changes_the_answer_or_is_doubted(subject):
    face, inputs = _inputs(subject)
    for name, options in inputs.items():
        plain = face.run(options).data
        for where, place in PLACES.items():

            def planted(lines, place=place):
                cells = ["Old mill", *["77.7"] * lines[0].count(",")]
                return [*lines[:place], ",".join(cells), *lines[place:]]

            outcome = _with_lines(face, name, options, planted)
            if outcome.refusal:
                assert outcome.says("Old mill|line"), (name, where, outcome.refusal)
            elif numbers_in(outcome.data) == numbers_in(plain):
                assert set(outcome.data["warnings"]) - set(plain["warnings"]), (name, where)


@row(where=has_command, doubts=ANY_DOUBT, is_long=True)
def a_planted_column_changes_the_answer_or_is_named(subject):
    face, inputs = _inputs(subject)

    def planted(lines):
        values = np.random.default_rng(0).uniform(50, 300, len(lines)).round(1)
        rows = (f"{line},{value}" for line, value in zip(lines[1:], values, strict=False))
        return [f"{lines[0]},mill", *rows]

    for name, options in inputs.items():
        plain = face.run(options).data
        outcome = _with_lines(face, name, options, planted)
        assert outcome.says("mill") or numbers_in(outcome.data) != numbers_in(plain), name


@row("maxima", "minima", where=lambda analysis, kind: kind != TABLE, doubts=ANY_DOUBT)
def the_rows_add_up_to_the_files(subject):
    """Of 34 rows, 28 are values, two lack theirs, one repeats, and three are remarks."""
    face = Command(subject, write_gauges(subject, annual=True))
    plain = face.run().data["sample"]["values"]

    def spoilt(lines):
        blanks = [line.partition(",")[0] + "," for line in lines[5:7]]
        return [*lines[:5], *blanks, *lines[7:], lines[-1], "# one", "# two", "# three"]

    outcome = _with_lines(face, face.files[0], None, spoilt)
    assert outcome.data["sample"]["values"] == plain - 2
    for counted in (r"\b2 (\w+ )?(values|years|rows)", r"\b1 .*(repeat|duplicate)", r"\b3 rows"):
        assert outcome.says(counted), (counted, outcome.messages)


def _extended(sample):
    """Return the last 15 years of a sample, extended from a neighbour that follows it closely."""
    noise = np.random.default_rng(4).uniform(0.98, 1.02, len(sample))
    neighbour = replace(sample, series=3 * sample.series * noise)
    return ph.extend(sample.between(1996, None), neighbour)


def _regulated(sample):
    """Return the sample as a file of the USGS, whose last ten peaks are coded as regulated."""
    lines = ["agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd", "5s\t15s\t10d\t6s\t8s\t33s"]
    for year, peak in sample.series.items():
        lines.append(f"USGS\t01234567\t{year}-04-10\t\t{peak:.1f}\t{'6' if year > 2000 else ''}")
    record = ph.read(io.StringIO("\n".join(lines) + "\n"))
    return replace(record, unit=sample.unit, quantity=sample.quantity)


def _accepts(subject, provenance):
    return provenance in subject.analysis.accepts


@row("maxima", "minima", doubts=ANY_DOUBT)
def estimated_years_are_refused_or_named_in_the_answer(subject):
    """Their dates mean nothing, so they take no part in a test for a change."""
    extended = _extended(subject.samples()[0])
    for given in (extended, extended.series):
        if subject.kind == "minima" and given is not extended:
            given = ph.Record(given, extreme="low")
        if _accepts(subject, "estimated"):
            document = subject.result(subject.with_first(given), [extended]).document()
            assert re.search(rf"\b{len(extended.estimated)} .*estimated", document.answer)
        else:
            with pytest.raises(ph.DataError, match=r"estimated.*gauged"):
                subject.result(subject.with_first(given), [extended])


@row("maxima", doubts=ANY_DOUBT)
def regulated_peaks_are_doubted_even_through_an_extension(subject):
    regulated = _regulated(subject.samples()[0])
    givens = [regulated]
    if _accepts(subject, "estimated") and subject.kind != TABLE:
        longer = taken("maxima", river(1, 60)).series.loc[:1980]
        natural = longer.combine_first(subject.samples()[0].series)
        noise = np.random.default_rng(4).uniform(0.98, 1.02, len(natural))
        halved = regulated.series.where(regulated.series.index <= 2000, regulated.series / 2)
        extended = ph.extend(replace(regulated, series=halved), 3 * natural * noise)
        # The line is that of the natural years, on which the short record is a third of the long.
        added = extended.series[extended.estimated]
        assert np.log(added).mean() == pytest.approx(np.log(longer).mean(), abs=0.1)
        givens.append(extended)
    for given in givens:
        doubts = subject.result(subject.with_first(given)).document().warnings
        assert any("regulat" in doubt for doubt in doubts)


def _takes_a_history(analysis):
    """Another analysis may accept historical floods through options of its own."""
    return "historical_since" in declared(analysis)


@row("maxima", where=lambda analysis, kind: kind != TABLE, doubts=ANY_DOUBT)
def a_history_is_used_or_refused_by_name(subject):
    sample = subject.samples()[0]
    with_history = sample.with_history(1900, 400, {1930: 520})
    samples = subject.with_first(with_history)
    if _accepts(subject, "historical") and _takes_a_history(subject.analysis):
        data = subject.data(samples, [sample])
        assert numbers_in(data) != numbers_in(subject.clean_data())
        assert "1900" in data["answer"]
    else:
        with pytest.raises(ph.DataError, match="histor"):
            subject.data(samples, [sample])
