"""A download is the result that the page already has, in the words of the command."""

import io
import json
import re

import openpyxl
import pytest

import pyhydro as ph
from pyhydro.web.app import create_app

from support import NILE

pytestmark = pytest.mark.doubts("break", "trend")
ADVICE = "consider fitting the later part, with {}."


def test_no_download_runs_the_analysis_again(monkeypatch):
    fits = []
    fit = ph.fit

    def counted(data, law=None, uncertainty="auto", n_sim=1000, rng=None, split_zeros=False):
        fits.append(law)
        return fit(data, law, uncertainty=uncertainty, n_sim=n_sim, rng=rng)

    monkeypatch.setattr(ph, "fit", counted)
    monkeypatch.setattr("pyhydro.report.document.Picture.svg", lambda _: "")
    client = create_app().test_client()
    assert 'id="result"' in client.get("/?files=nile&quick=yes").text
    for kind in ("csv", "json", "html", "xlsx"):
        assert client.get(f"/download.{kind}?files=nile").status_code == 200
    assert len(fits) == 1


@pytest.mark.slow
@pytest.mark.parametrize("page_first", [True, False])
def test_the_page_names_controls_and_its_downloads_name_flags(run, page_first):
    client = create_app().test_client()
    addresses = ["/", "/download.json", "/download.html", "/download.xlsx"]
    answers = {
        address: client.get(f"{address}?files=nile")
        for address in (addresses if page_first else addresses[::-1])
    }
    workbook = openpyxl.load_workbook(io.BytesIO(answers.pop("/download.xlsx").data))
    texts = {address: answer.text for address, answer in answers.items()}
    texts["cells"] = " ".join(
        str(cell) for sheet in workbook for row in sheet.values for cell in row
    )
    page = texts.pop("/")
    assert re.search(ADVICE.format("“[^”]*” set to 1899"), page)
    assert "--since" not in page
    for text in texts.values():
        assert ADVICE.format("--since 1899") in text
    assert not re.search(r"[\ufdd0-\ufdd2]|\\ufdd", page + "".join(texts.values()))
    # The example has a unit, which its file lacks.
    commanded = json.loads(run("fit", NILE, "--unit", "1e8 m3", "--format", "json").out)
    assert answers["/download.json"].json["doubts"] == commanded["doubts"]
