"""A picture is drawn without a warning, and without touching the process's filters."""

import base64
import re
import warnings

import pytest

from pyhydro.report.document import Picture

from support import ROOT


def labelled(name):
    def draw(ax):
        ax.plot([0, 1], label=name)
        ax.set(title=name, xlabel=name, ylabel=name)
        ax.set_xticks([0, 1], [name, "b"])
        ax.set_yticks([0, 1], ["a", name])
        ax.annotate(name, (0.5, 0.5))
        ax.legend()

    return base64.b64decode(Picture("", draw).svg()).decode()


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_a_character_that_the_font_lacks_is_a_box():
    assert labelled("利根 Łódź").count("<!-- □□ Łódź -->") == 7


@pytest.mark.slow
def test_a_filter_that_is_set_during_a_drawing_stays_and_no_other():
    labelled("a")
    before = list(warnings.filters)
    Picture("", lambda _: warnings.filterwarnings("error", "mine")).svg()
    assert warnings.filters[0][1].pattern == "mine"
    assert warnings.filters[1:] == before


def test_no_module_changes_the_filters():
    changing = re.compile("catch_warnings|simplefilter|filterwarnings|resetwarnings")
    modules = (ROOT / "pyhydro").rglob("*.py")
    assert [path.name for path in modules if changing.search(path.read_text("utf-8"))] == []
