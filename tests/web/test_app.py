import gzip
import html
import io
import json
import re
import shlex
import sys
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

from pyhydro.web import limits, study
from pyhydro.web.app import create_app

from support import DAYS, FLOODS, LAYOUTS, SAMPLES, river

pytestmark = pytest.mark.slow
YEARLY = pd.Series(FLOODS, pd.Index(range(1910, 1950), name="year"), name="flow")
WIDE = pd.DataFrame(
    np.random.default_rng(1).gumbel(90, 20, (40, 5)).round(1), YEARLY.index, list("abcde")
)
DAILY = pd.Series(river().round(2), DAYS.rename("date"), name="flow").to_csv()
CARDS = "".join(f"301{'':13}{year}0305{1000 * flow:7.0f}\n" for year, flow in YEARLY.items())
FILES = {
    "daily.csv": DAILY,
    "my floods.csv": YEARLY.to_csv(),
    "wide.csv": WIDE.to_csv(),
    "intervals.csv": pd.DataFrame(
        {"lower": YEARLY * 0.9 ** (YEARLY > 80), "upper": YEARLY}
    ).to_csv(),
    "peaks.txt": CARDS,
    "study.psf": "I ASCI old/PEAKS.TXT\nStation 01\n SkewOpt Station\n",
}


@pytest.fixture
def client():
    return create_app().test_client()


def send(client, files, **choices):
    uploads = [
        (io.BytesIO(data.encode() if isinstance(data, str) else data), name)
        for name, data in files.items()
    ]
    return client.post("/open", data={"upload": uploads, **choices}, follow_redirects=True)


def part(page, pattern):
    return [html.unescape(text) for text in re.findall(pattern, page.text, re.DOTALL)]


def problem(page):
    return " ".join(part(page, r'class="problem" role="alert">(.*?)</p>'))


def answers(page):
    return dict(
        zip(
            part(page, r"data-answer>(.*?)</a>"),
            part(page, r'href="([^"]*)" data-answer'),
            strict=True,
        )
    )


def levels(data):
    """Every level and limit in a result."""
    rows = (
        data.get("return_levels")
        or data.get("growth_curve")
        or data["stations"][0]["return_levels"]
    )
    return [[row[key] for key in ("estimate", "lower", "upper")] for row in rows]


@pytest.mark.doubts(
    "daily_means",
    "design_level_exceeded",
    "discordant_stations",
    "event_in_two_years",
    "excluded_values",
    "heterogeneous_region",
    "impossible_level",
    "prior_conflict",
)
@pytest.mark.parametrize(
    ("names", "choices"),
    [
        (["daily.csv"], {}),
        (
            ["daily.csv"],
            {
                "sample": "low",
                "window": "7",
                "months": "6,7,8",
                "return_periods": "2,10",
                "seed": "4",
            },
        ),
        (["daily.csv"], {"sample": "peaks", "since": "1980", "method": "ml", "window": "9"}),
        (
            ["daily.csv"],
            {"days": "3", "total": "yes", "year_start": "10", "until": "2010", "law": "glo"},
        ),
        (
            ["wide.csv"],
            {
                "column": "c",
                "sample": "peaks",
                "events_per_year": "2",
                "law": "gpd3",
                "tested": "yes",
            },
        ),
        (
            ["my floods.csv"],
            {
                "historical_since": "1850",
                "historical_threshold": "90",
                "historical_floods": "95",
                "rating_error": "1850-1909=lognormal(0,0.2)",
            },
        ),
        (
            ["my floods.csv"],
            {
                "analysis": "bulletin17c",
                "regional_skew": "-0.1",
                "regional_skew_mse": "0.3",
                "perception": "1880,1909,90",
                "interval": "1887,90,inf",
                "confidence_level": "0.95",
            },
        ),
        (["daily.csv"], {"analysis": "bulletin17c"}),
        (["intervals.csv"], {}),
        (["study.psf", "peaks.txt"], {"regional_skew": "1"}),
        (
            ["daily.csv"],
            {"analysis": "nonstationary", "scale": "year", "at": "2030", "lifetime": "2030-2039"},
        ),
        (["wide.csv"], {"analysis": "regional", "region_law": "glo", "index_flood": "50"}),
        (["wide.csv", "daily.csv", "my floods.csv"], {"analysis": "regional", "n_sim": "50"}),
    ],
)
def test_the_command_and_the_python_give_the_pages_numbers(
    client, cli, write, monkeypatch, tmp_path, capsys, names, choices
):
    page = send(client, {name: FILES[name] for name in names}, **choices)
    assert not problem(page)
    table, data = map(client.get, part(page, r'href="(/download[^"]*)"')[1:3])
    monkeypatch.chdir(tmp_path)
    for name in names:
        write(FILES[name], name)
    command = shlex.split(part(page, r'id="command"[^>]*>(.*?)</pre>')[0])[1:]
    assert json.loads(cli(*command, "--format", "json")[1]) == data.json
    assert cli(*command, "--format", "csv")[1] == table.text
    scripts = part(page, r'id="python"[^>]*>(.*?)</pre>')
    assert len(scripts) == ("study.psf" not in names)
    for script in scripts:
        exec(script.replace("print(result.summary(", "data = (result.to_dict("), found := {})
        np.testing.assert_allclose(levels(found["data"]), levels(data.json), rtol=1e-12)


def test_the_report_is_self_contained(client):
    report = client.get("/download.html?files=portpirie")
    assert report.headers["Content-Disposition"] == 'attachment; filename="portpirie-fit.html"'
    assert "4.706" in report.text
    assert not re.search(r'(src|href)="(?!data:)', report.text)


def test_an_ambiguous_file_is_a_question(client):
    text = "date;a;b\n" + "".join(
        f"0{1 + y % 9}/0{9 - y % 9}/{y};{q};{2 * q}\n" for y, q in YEARLY.items()
    )
    page, asked = (
        send(client, {"odd.csv": text, "other.csv": FILES["my floods.csv"]}, law="gumbel"),
        [],
    )
    while question := part(page, r'id="question">(.*?)</h2>'):
        asked += question
        page = client.get(next(iter(answers(page).values())))
    assert sorted(asked) == [
        "Does the day or the month come first?",
        "Which column holds the values?",
        "Which file?",
    ]
    assert part(page, r'id="command"[^>]*>(.*?)</pre>') == [
        "pyhydro fit odd.csv --distribution gumbel --column a --dayfirst"
    ]


@pytest.mark.parametrize("data", [b"", bytes(range(256)), b"PK\x03\x04oops", b"a,b\nx,y\n"])
def test_a_bad_file_loses_nothing(client, data):
    page = client.post(
        "/open",
        data={
            "upload": (io.BytesIO(data), "bad.csv"),
            "files": "ocmulgee",
            "column": "macon",
            "law": "gumbel",
        },
    )
    assert problem(page).startswith("bad.csv: ")
    assert "--distribution gumbel --column macon" in page.text
    alone = send(client, {"bad.csv": data}, law="gumbel")
    assert problem(alone).startswith("bad.csv: ")
    assert '<option value="gumbel" selected>' in alone.text


@pytest.mark.doubts(
    "beyond_record",
    "break",
    "decimal_mark",
    "flagged_values",
    "guessed_dates",
    "high_variability",
    "rejected_values",
    "trend",
    "two_seasons",
    "unread_rows",
)
def test_every_sample_file_gets_a_result_a_question_or_a_message(client, monkeypatch):
    monkeypatch.setattr("pyhydro.report.document.Picture.svg", lambda _: "")
    for file in sorted(path for path in SAMPLES.rglob("*") if path.is_file()):
        page = send(client, {file.name: file.read_bytes()})
        assert re.search('id="(read|question)"', page.text) or problem(page), file
        assert "does not understand" not in page.text, file


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"n_sim": "1000000"}, "10,000 simulations at most"),
        ({"n_sim": "many"}, "“Simulations” takes a whole number"),
        ({"law": "none"}, "no choice"),
        ({"return_periods": "2," * 50 + "5"}, "20 items at most"),
        ({"confidence_level": "90"}, "“Confidence level” must lie between 0 and 1"),
        ({"sample": "peaks"}, "several values a year"),
        ({"files": "/etc/hosts"}, "no longer in memory"),
        ({"files": "../examples/nile"}, "no longer in memory"),
    ],
)
def test_a_bad_choice_gets_a_message(client, choices, message):
    assert message in problem(client.get("/?" + urlencode({"files": "nile"} | choices)))


def test_a_fault_of_ours_is_no_traceback(client, monkeypatch):
    monkeypatch.setattr(study.Study, "outcome", lambda _: 1 / 0)
    page = client.get("/?files=nile")
    assert "does not understand" in problem(page)
    assert "ZeroDivision" not in page.text


@pytest.mark.doubts("discordant_stations", "heterogeneous_region")
def test_text_from_a_file_stays_text(client):
    mark = "<img src=x onerror=alert(1)>"
    text = WIDE.rename(columns={"a": mark}).to_csv()
    pages = [
        send(client, {f"{mark}.csv": text}, **choices)
        for choices in ({}, {"analysis": "regional"}, {"since": mark})
    ]
    pages.append(client.get(answers(pages[0])[mark]))
    for page in pages:
        assert mark not in page.text
        assert html.escape(mark) in page.text


def test_a_specification_opens_no_path(client, write):
    page = send(client, {"study.psf": f"I ASCI {write(CARDS, 'peaks.txt')}\nStation 01\n"})
    assert "together with its peak file" in problem(page)


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Origin": "http://localhost"}, 303),
        ({"Host": "pyhydro.example"}, 403),
        ({"Host": "localhost.example"}, 403),
        ({"Origin": "http://pyhydro.example"}, 403),
        ({"Origin": "http://localhost:9"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_only_the_page_itself_is_answered(client, headers, code):
    reply = client.post("/open", data={"example": "nile"}, headers=headers)
    assert reply.status_code == code
    assert "default-src 'none'" in reply.headers["Content-Security-Policy"]
    assert "unsafe" not in reply.headers["Content-Security-Policy"]


@pytest.mark.doubts("break", "trend")
def test_uploads_and_memory_are_bounded(monkeypatch):
    for name, value in (
        ("UPLOAD_BYTES", 100_000),
        ("UNPACKED_BYTES", 100_000),
        ("KEPT_UPLOADS", 2),
    ):
        monkeypatch.setattr(limits, name, value)
    client = create_app().test_client()
    large = client.post(
        "/open?files=nile&law=gumbel", data={"upload": (io.BytesIO(b"1\n" * 200_000), "a")}
    )
    assert (large.status_code, "--distribution gumbel" in large.text) == (413, True)
    assert "once unpacked" in problem(send(client, {"a.gz": gzip.compress(b"1\n" * 60_000)}))
    first, *_ = (send(client, {"a.csv": WIDE.to_csv()}).request.url for _ in range(3))
    assert "no longer in memory" in problem(client.get(first))
    assert "25,000 values" in problem(send(client, {"a.csv": "1\n2\n" * 12_500}))


def test_without_the_extra_serve_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "waitress", None)
    monkeypatch.delitem(sys.modules, "pyhydro.web.server", raising=False)
    monkeypatch.delattr("pyhydro.web.server", raising=False)
    code, _, message = cli("serve")
    assert (code, 'pip install ".[web]"' in message) == (2, True)


def test_no_analysis_shows_two_controls_for_one_option():
    from pyhydro.web.choices import Choices
    from pyhydro.web.controls import form

    for analysis in form().analyses:
        for sample in ("floods", "low", "peaks"):
            shown = [
                box.option for box in Choices({"analysis": analysis, "sample": sample}).shown()
            ]
            assert len(shown) == len(set(shown)), analysis


def test_the_same_file_again_keeps_its_choices_even_when_it_was_forgotten(client):
    history = {"historical_since": "1850", "historical_threshold": "90"}
    file = {"a.csv": YEARLY.to_csv()}
    earlier = send(client, file, **history).request.args["files"]
    restarted = create_app().test_client()
    uploads = {"upload": (io.BytesIO(file["a.csv"].encode()), "a.csv"), "files": earlier}
    again = restarted.post("/open", data=uploads | history, follow_redirects=True)
    assert "60 of them censored" in again.text


@pytest.mark.doubts("impossible_level")
@pytest.mark.parametrize(
    ("heading", "said"),
    [("Qmax", "annual floods"), ("7Q (m3/s)", "annual chance of a lower"), ("q", "annual minima?")],
)
def test_low_flows_of_annual_values_follow_their_heading(client, heading, said):
    assert said in send(client, {"a.csv": YEARLY.rename(heading).to_csv()}, sample="low").text


@pytest.mark.doubts("two_seasons")
def test_a_remedy_is_in_the_words_of_the_page(client):
    page = client.get("/?files=flatbrook")
    (warning,) = part(page, r'class="warnings">.*?<li>(.*?)</li>')
    assert "“Seasons, one on each line” set to usual=9,10" in warning
    assert "--" not in warning


@pytest.mark.doubts("break", "trend")
def test_the_heading_reaches_the_report_and_the_workbook(client):
    page = client.get("/?files=nile&project=Dam,+stage+2&author=Me")
    report, *_, workbook = map(client.get, part(page, r'href="(/download[^"]*)"'))
    assert "<dd>Dam, stage 2</dd>" in report.text
    assert "Dam, stage 2" in pd.read_excel(io.BytesIO(workbook.data), engine="openpyxl").to_numpy()


def test_a_layout_is_described_beside_the_files_first_lines(client):
    files = {"years.csv": (LAYOUTS / "made-up-water-year-rows.csv").read_text()}
    asked = send(client, files, wide="yes")
    assert part(asked, r'id="lines"[^>]*>(.*?)\n') == ["  1  " + files["years.csv"].split()[0]]
    answered = client.get(answers(asked)["October"] + "&unit=mm&value_scale=10")
    read = part(answered, r'<section id="read">(.*?)</section>\n<')[0]
    assert "1980-10-01 to 2010-09-01" in read
    assert "Year,Oct,Nov" in read
    assert "2110" in answered.text
    assert "year_start=10, unit='mm', scale=10" in part(answered, r'id="python"[^>]*>(.*?)<')[0]


def test_too_many_files_are_not_called_too_large(client):
    assert "500 files" in problem(send(client, {f"{i}.csv": "1" for i in range(1001)}))
