"""Unusual layouts, on invented values. layouts/expected.json has the answers, and the options that
a user may have to give: null where no option describes the file."""

import json

import pandas as pd
import pytest

import pyhydro as ph

from support import LAYOUTS

EXPECTED = json.loads((LAYOUTS / "expected.json").read_text("utf-8"))
DESCRIBED = [name for name, known in EXPECTED.items() if known["options"] is not None]


def moment(label):
    return pd.Timestamp(label) if isinstance(label, str) else label


def figures(record):
    series = record.series.dropna()
    return len(series), series.max(), series.sum(), *series.index[[0, -1]], series.idxmax()


def wanted(name):
    known = EXPECTED[name]
    numbers = (pytest.approx(known[key], rel=1e-9) for key in ("count", "max", "sum"))
    return *numbers, *(moment(known[key]) for key in ("first", "last", "date_of_max"))


def followed(name, options):
    """Each record that the errors' advice leads to, with its options."""
    try:
        return [(ph.read(LAYOUTS / name, **options), options)]
    except ph.DataError as error:
        more = [{error.option: choice} for choice in error.choices]
    assert not any(options | option == options for option in more)
    return [found for option in more for found in followed(name, options | option)]


@pytest.mark.slow
@pytest.mark.doubts("flagged_values", "missing_code", "unread_rows")
@pytest.mark.parametrize("name", DESCRIBED)
def test_a_described_file_is_right(name):
    record = ph.read(LAYOUTS / name, **EXPECTED[name]["options"])
    assert figures(record) == wanted(name)
    assert record.unit == EXPECTED[name]["unit"]
    assert record.series.name == EXPECTED[name].get("name_of_series", record.series.name)


@pytest.mark.parametrize(
    "name", ["made-up-sheet-for-each-year.xlsx", "made-up-grid-no-day-column.csv"]
)
def test_a_file_beyond_the_options_is_right_too(name):
    ((record, _),) = followed(name, {})
    assert figures(record) == wanted(name)


@pytest.mark.parametrize(("name", "named"), [("levels.dia", "DIA"), ("swat-output.rch", "SWAT")])
@pytest.mark.parametrize("options", [{}, {"column": "FLOW_OUTcms", "time": "MON"}])
def test_a_layout_that_is_not_read_is_named(name, named, options):
    with pytest.raises(ph.DataError, match=named) as caught:
        ph.read(LAYOUTS / f"made-up-{name}", **options)
    assert caught.value.option is None


@pytest.mark.slow
@pytest.mark.doubts("flagged_values", "missing_code", "stated_layout")
@pytest.mark.parametrize("name", EXPECTED)
def test_advice_leads_to_the_right_answer_or_to_a_refusal(name):
    """Of several columns or stations one is the right one, and the others have its dates."""
    known = EXPECTED[name]
    for start in ({}, known.get("advised", {})):
        found = [(r, options) for r, options in followed(name, start) if not r.warnings]
        for record, options in found:
            if options.keys() & {"column", "station"}:
                assert moment(known["first"]) in record.series.index
                assert moment(known["last"]) in record.series.index
                assert record.series.nunique() > 2
            else:
                assert figures(record) == wanted(name)
        if len(found) > 1:
            assert wanted(name) in [figures(record) for record, _ in found]


@pytest.mark.slow
@pytest.mark.doubts("flagged_values", "missing_code", "unread_rows")
@pytest.mark.parametrize("name", DESCRIBED)
def test_the_clean_file_of_the_command_is_read_back_with_no_option(name, cli, tmp_path):
    flags = []
    for option, value in EXPECTED[name]["options"].items():
        typed = ",".join(value) if isinstance(value, list) else value
        flags += ["--" + option.replace("_", "-"), *([] if value is True else [typed])]
    code, out, _ = cli("read", LAYOUTS / name, *flags, "--output", tmp_path / "clean.csv")
    assert code == 0
    assert f"The file gives {EXPECTED[name]['count']:,} values" in out
    again = ph.read(tmp_path / "clean.csv")
    assert figures(again) == wanted(name)
    assert again.unit == EXPECTED[name]["unit"]


def test_a_title_and_a_spare_separator_leave_imgws_dates_right(write):
    name = "made-up-imgw-flows-year.csv"
    rows = (LAYOUTS / name).read_text("utf-8").replace("\n", ",\n")
    assert figures(ph.read(write("Przepływy\n\n" + rows))) == wanted(name)
