import os
import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pyhydro as ph
from pyhydro.report import files, formatting

from support import FLOODS, RECORDS, daily

MARKUP = "<script>x</script> $\\frac{ & \x1b[31m"
RECORD = ph.Record(pd.Series(FLOODS, range(1910, 1950)), unit=MARKUP, name=MARKUP, notes=[MARKUP])
KINDS = (
    "return_levels",
    "qq",
    "density",
    "order_statistics",
    "trace",
    "series",
    "lmoments",
    "moments",
)


def axes():
    return Figure().subplots()


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_plot_draws_on_the_axes_given(kind):
    ax = axes()
    assert ph.fit(RECORD, "gumbel", "bayes", rng=1).plot(kind, ax=ax) is ax
    ax.figure.savefig(os.devnull, format="png")
    assert ax.lines
    assert ax.get_title()


def test_the_return_level_plot_is_gumbel_paper():
    fit = ph.fit(FLOODS, "gumbel", rng=1)
    points, curve, _ = fit.plot(ax=axes()).lines
    assert curve.get_ydata() == pytest.approx(
        fit.params["location"] + fit.params["scale"] * curve.get_xdata()
    )
    assert points.get_xdata()[-1] == pytest.approx(-np.log(-np.log(39.5 / 40)))
    assert points.get_ydata().tolist() == sorted(FLOODS)


def test_the_series_plot_shows_the_break():
    labels = ph.plot(ph.example("nile"), ax=axes()).get_legend_handles_labels()[1]
    assert labels == ["Trend (p < 0.001)", "Break after 1898 (p < 0.001)"]


def test_the_comparison_plot_has_a_curve_for_each_law():
    assert len(ph.compare(FLOODS, ["gev", "glo"], n_sim=19).plot(ax=axes()).lines) == 3


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.names, self.sources = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.names.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]


@pytest.mark.slow
def test_the_page_stands_alone_and_keeps_text_as_text(tmp_path):
    fit = ph.fit(RECORD, rng=42)
    fit.report(tmp_path / "site.html", [100])
    page = (tmp_path / "site.html").read_text()
    assert not {"script", "link"} & (
        Tags(page).names | Tags(fit._repr_html_() + RECORD._repr_html_()).names
    )
    assert len(Tags(page).sources) == 6
    assert all(source.startswith("data:image/") for source in Tags(page).sources)
    assert "\x1b" not in page + fit.summary()
    for expected in (
        "&lt;script&gt;",
        "Mann-Kendall",
        "Anderson-Darling",
        ph.__version__,
        "<code>42</code>",
    ):
        assert expected in page
    assert f"<td>{fit.return_level(100).estimate:.1f}</td>" in page


@pytest.mark.doubts(
    "beyond_record",
    "break",
    "failed_limit",
    "few_values",
    "high_variability",
    "no_regular_maximum",
    "trend",
    "unbounded_interval",
)
@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        lambda: ph.fit(RECORDS["counts"], "poisson"),
        lambda: ph.fit([0, 0, 0, *FLOODS], "lognormal", "ml", extreme="low", split_zeros=True),
        lambda: ph.fit(ph.Censored.from_history(FLOODS, 60, 90, [95, 120]), "gev", "bayes"),
        lambda: ph.fit(ph.Censored(np.floor(FLOODS), np.floor(FLOODS) + 1), "gumbel"),
        lambda: ph.fit(ph.Record(daily("2000", "2012")).peaks_over_threshold(3), "gpd3"),
        lambda: ph.fit(ph.Record(daily("2000", "2040")).peaks_over_threshold(0.4), "gpd3", "ml"),
        lambda: ph.fit([3, 5, 9], "normal", uncertainty="none"),
        lambda: ph.fit([10, 11, 13, 16, 30, 90], "gev", "ml"),
    ],
)
def test_every_kind_of_fit_has_a_page(make, tmp_path):
    make().report(tmp_path / "page.html")
    text = re.sub(r'src="[^"]*"', "", (tmp_path / "page.html").read_text())
    assert "Return levels" in text
    assert not re.search(r"\b(nan|None)\b", text)


def test_the_input_is_never_overwritten(write, tmp_path):
    path = write("\n".join(map(str, FLOODS)))
    before = path.read_bytes()
    (tmp_path / "link.html").symlink_to(path)
    for target in (path, tmp_path / "link.html"):
        with pytest.raises(ph.DataError, match="input"):
            ph.fit(ph.read(path).annual_maxima()).report(target)
    assert path.read_bytes() == before


def test_a_failed_write_leaves_the_old_file(write, tmp_path, monkeypatch):
    path = write("old", "page.html")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ph.DataError, match="No space"):
        files.write_text(path, "new", [])
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("page.html", "old")]


@pytest.mark.parametrize(
    ("value", "spread", "text"),
    [
        (4.70612, 0.13, "4.706"),
        (23658.2, 2500, "23660"),
        (1203.456, 0.4, "1203.456"),
        (0.00123, 9, "0.0012"),
        (-0.051477, None, "-0.05148"),
        (np.inf, 1, "unbounded"),
    ],
)
def test_digits(value, spread, text):
    assert formatting.number(value, spread) == text


def test_csv_text_cannot_be_a_formula():
    assert (
        formatting.csv_text([["=1+1", "\t@x", "-cmd", -1.5, "a;=b"]])
        == "'=1+1,'@x,'-cmd,-1.5,a;'=b"
    )
