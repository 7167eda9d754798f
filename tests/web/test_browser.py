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

import pyhydro as ph

from support import DAYS, FLOODS, lenient, river

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
pytestmark = [
    lenient,
    pytest.mark.skipif(
        CHROMIUM is None and "PYHYDRO_NEEDS_BROWSER" not in os.environ,
        reason="the page's journeys need Chromium, which is not installed",
    ),
]
DAILY = pd.Series(river().round(2), DAYS.rename("date"), name="flow (m3/s)")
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
    yearly = pd.Series(FLOODS, pd.Index(range(1910, 1950), name="year"), name="flow")
    page.set_input_files(
        "#upload", [write((yearly**p).to_csv(), f"s{p}.csv") for p in (1, 1.1, 0.9)]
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
