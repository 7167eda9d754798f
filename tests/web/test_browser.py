"""The main journeys, in Chromium, against the real server."""

import json
import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from scipy import stats

import pyhydro as ph
from pyhydro.framework.registry import analyses

from reported import document_of
from support import DAYS, FLOODS, river

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        CHROMIUM is None and "PYHYDRO_NEEDS_BROWSER" not in os.environ,
        reason="the page's journeys need Chromium, which is not installed",
    ),
]
DAILY = pd.Series(river().round(2), DAYS.rename("date"), name="flow (m3/s)")
YEARLY = pd.Series(FLOODS, pd.Index(range(1910, 1950), name="year"), name="flow")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "pyhydro", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, address):
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
    page.on(
        "request", lambda sent: sent.url.startswith((address, "data:")) or faults.append(sent.url)
    )
    page.goto(address)
    yield page
    page.close()
    assert not faults


def drop(page, files):
    transfer = page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const [name, text] of files) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [list(file) for file in files.items()],
    )
    page.dispatch_event("main", "drop", {"dataTransfer": transfer})


def shows(page, text):
    expect(page.locator("main:not([aria-busy])")).to_contain_text(text)


@pytest.mark.doubts("event_in_two_years")
def test_from_a_dropped_file_to_a_download(page):
    drop(page, {"daily.csv": DAILY.drop(DAYS[400:500]).to_csv()})
    shows(page, "the longest is 100 days")
    shows(page, "Design level")
    page.get_by_label("Low flows").check()
    page.locator("#window").fill("7")
    page.keyboard.press("Enter")
    shows(page, "--extreme low --window 7")
    drop(page, {"bad.csv": "no numbers\nhere"})
    shows(page, "bad.csv:")
    expect(page.locator("#window")).to_have_value("7")
    page.reload()
    with page.expect_download() as download:
        page.get_by_role("link", name="JSON").click()
    sample = ph.Record(DAILY.drop(DAYS[400:500])).annual_minima(window=7)
    assert json.loads(download.value.path().read_text())["params"] == pytest.approx(
        ph.fit(sample, "gev_min").params
    )


def test_by_keyboard_alone(page):
    def press(label):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == label:
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {label}")

    press("Floods of the Ocmulgee")
    shows(page, "Which column holds the values?")
    press("hawkinsville")
    shows(page, "at Hawkinsville")
    with page.expect_download() as download:
        press("Download the report")
    assert "Return levels" in download.value.path().read_text()
    page.get_by_role("button", name="The Nile at Aswan").press("Enter")
    expect(page.locator(".warnings")).to_contain_text("break after 1898")
    expect(page.locator(".warnings")).to_be_in_viewport()
    expect(page.locator("#column")).to_have_value("")


def test_the_other_analyses(page, write):
    page.set_input_files(
        "#upload", [write((YEARLY**p).to_csv(), f"s{p}.csv") for p in (1, 1.1, 0.9)]
    )
    page.get_by_role("link", name="All of them, as a region").click()
    shows(page, "Growth curve")
    expect(page.get_by_label("A region of stations")).to_be_checked()
    page.get_by_label("Bulletin 17C").check()
    page.get_by_role("link", name="s1.csv").click()
    page.get_by_label("Perception thresholds").first.fill("1880,1909,90")
    page.keyboard.press("Tab")
    shows(page, "30 below a threshold")
    page.get_by_label("Non-stationary analysis").check()
    shows(page, "Nested models")
    expect(page.locator("#perception")).to_be_hidden()


def test_on_a_narrow_screen_and_without_script(browser, address):
    page = browser.new_page(viewport={"width": 360, "height": 700}, java_script_enabled=False)
    page.goto(address)
    page.get_by_role("button", name="Sea levels at Port Pirie").click()
    shows(page, "4.706")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_label("Non-stationary analysis").check()
    page.locator("#update").click()
    shows(page, "Nested models")


def test_the_choices_of_one_river_do_not_reach_the_next(page):
    drop(page, {"a.csv": YEARLY.to_csv()})
    shows(page, "pyhydro fit a.csv")
    page.get_by_text("History and rating").click()
    page.locator("#historical_since").fill("1850")
    page.locator("#historical_threshold").fill("90")
    page.get_by_text("Distribution and method").click()
    page.locator("#law").select_option(label="Gumbel")
    shows(page, "60 of them censored")
    drop(page, {"b.csv": (2 * YEARLY).to_csv()})
    shows(page, "have been cleared: “Floods are known since”, “If they reached”")
    expect(page.locator("#command")).to_have_text("pyhydro fit b.csv --distribution gumbel")
    expect(page.locator("#historical_since")).to_have_value("")
    page.get_by_label("Bulletin 17C").check()
    page.locator("#regional_skew").fill("-0.1")
    page.locator("#regional_skew_mse").fill("0.3")
    page.locator("#perception").fill("1880,1909,190")
    page.keyboard.press("Tab")
    shows(page, "30 below a threshold")
    drop(page, {"c.csv": (3 * YEARLY).to_csv()})
    expect(page.locator("#command")).to_have_text("pyhydro bulletin17c c.csv")
    page.get_by_role("button", name="Reset").click()
    expect(page.locator("#command")).to_have_text("pyhydro fit c.csv")
    expect(page.get_by_label("Frequency analysis", exact=True)).to_be_checked()
    expect(page.locator("#law")).to_have_value("")


def test_a_download_is_of_the_choices_as_they_stand(page):
    page.get_by_role("button", name="Sea levels at Port Pirie").click()
    shows(page, "pyhydro fit")
    page.get_by_text("Return periods and confidence").click()
    for period in (250, 30):
        page.locator("#return_periods").fill(str(period))
        with page.expect_download() as download:
            page.get_by_role("link", name="JSON").click(delay=400)
        (row,) = json.loads(download.value.path().read_text())["return_levels"]
        assert row["return_period"] == period
    downloads = []
    page.on("download", lambda download: downloads.append(download))
    page.locator("#return_periods").fill("many")
    page.get_by_role("link", name="JSON").click()
    shows(page, "takes numbers")
    assert not downloads


def test_low_flows_are_not_taken_from_annual_floods(page):
    page.get_by_label("Low flows").check()
    drop(page, {"a.csv": YEARLY.rename("peak flow").to_csv()})
    shows(page, "holds annual floods or maxima, which say nothing of low flows")
    drop(page, {"b.csv": YEARLY.to_csv()})
    page.get_by_role("link", name="Yes, they are annual minima").click()
    shows(page, "--extreme low")
    drop(page, {"c.csv": (2 * YEARLY).to_csv()})
    page.get_by_role("link", name="No, they are floods").click()
    expect(page.locator("#command")).to_have_text("pyhydro fit c.csv")


def test_back_forward_reload_and_a_bookmark(page):
    drop(page, {"daily.csv": DAILY.to_csv()})
    shows(page, "The 100-year flood")
    page.get_by_label("Low flows").check()
    shows(page, "The 10-year low flow")
    page.locator("#window").fill("7")
    page.keyboard.press("Enter")
    shows(page, "(7Q10")
    bookmark = page.url
    page.go_back()
    expect(page.locator("#command")).to_have_text("pyhydro fit daily.csv --extreme low")
    expect(page.locator("#window")).to_have_value("")
    page.reload()
    page.go_back()
    shows(page, "The 100-year flood")
    expect(page.get_by_label("Floods", exact=True)).to_be_checked()
    page.go_back()
    shows(page, "Start with a file")
    page.go_forward()
    shows(page, "The 100-year flood")
    page.goto(bookmark)
    shows(page, "(7Q10")
    expect(page.locator("#window")).to_have_value("7")


def test_a_message_names_what_the_page_shows(page):
    page.get_by_role("button", name="Sea levels at Port Pirie").click()
    shows(page, "Nothing in this table allows for the choice of distribution")
    page.get_by_text("Return periods and confidence").click()
    page.locator("#uncertainty").select_option(label="Profile likelihood")
    expect(page.locator(".problem")).to_have_text(
        "“Confidence intervals” set to “Profile likelihood” does not go with “Method” set to "
        "“L-moments”; use “Pivotal draws”, “Parametric bootstrap”, “Bootstrap” or “None”."
    )


def test_peaks_come_with_the_diagnostics_of_their_threshold(page):
    page.get_by_label("Peaks over a threshold").check()
    page.get_by_role("button", name="Daily flows of Flat Brook").click()
    expect(page.locator("#thresholds img")).to_have_count(3)
    page.get_by_role("link", name="Use this threshold").click()
    shows(page, f"--threshold {ph.thresholds(ph.example('flatbrook')).suggested:g}")


def test_the_answer_and_its_plot_do_not_wait_for_the_rest(page):
    held = []
    page.route(re.compile(r"/\?(?!.*quick)"), lambda route: held.append(route))
    page.get_by_role("button", name="Sea levels at Port Pirie").click()
    expect(page.locator(".answer")).to_be_in_viewport()
    expect(page.locator("#result img")).to_have_count(1)
    shows(page, "on their way")
    (slower,) = held
    slower.continue_()
    shows(page, "Other distributions")


def test_checking_an_old_studys_numbers(page):
    drop(page, {"floods.csv": YEARLY.to_csv()})
    shows(page, "Design level")
    page.get_by_label("A check of someone's numbers").check()
    shows(page, "numbers to check: “Their return levels”")
    levels = stats.norm.isf([0.1, 0.02, 0.01], YEARLY.mean(), YEARLY.std())
    page.get_by_label("Their return levels").fill(
        "10={:.2f}, 50={:.2f}, 100={:.2f}".format(*levels)
    )
    page.keyboard.press("Enter")
    shows(page, "reproduced to their printed digits: normal by moments with the divisor n - 1")
    shows(page, "Standard deviation (n - 1)")


@pytest.mark.doubts("few_stations", "trend")
@pytest.mark.parametrize("analysis", analyses())
def test_a_printed_report_loses_nothing(browser, analysis):
    """A4 is narrower than Letter. Inside its margins it has 178 mm, or 672 pixels."""
    page = browser.new_page(viewport={"width": 672, "height": 1000})
    page.emulate_media(media="print")
    page.set_content(document_of(analysis).html())
    beyond = """[...document.querySelectorAll("body *")]
        .filter(part => part.getBoundingClientRect().right > 673).map(part => part.tagName)"""
    assert page.evaluate(beyond) == []
    printed = set(page.locator("td").all_text_contents())
    tables = (section.table or [] for section in document_of(analysis).sections)
    assert {cell for table in tables for row in table[1:] for cell in row} <= printed
    page.close()
