"""The keys of the page's address are declared. tests/released pins what each one means."""

from dataclasses import dataclass, replace
from typing import Annotated

import pytest

from pyhydro.framework.options.option import About, Control
from pyhydro.framework.registry import analyses
from pyhydro.web.controls import Form


def meanings(offered):
    return {key: (box.option, set(box.analyses)) for key, box in Form(offered).boxes.items()}


@pytest.mark.parametrize("first", analyses())
def test_the_keys_do_not_depend_on_the_order_of_the_analyses(first):
    usual = tuple(analyses().values())
    others = [analysis for analysis in reversed(usual) if analysis.name != first]
    assert meanings((analyses()[first], *others)) == meanings(usual)


def with_control(control):
    @dataclass
    class Options:
        since: Annotated[int | None, About("The first year.", page=control)] = None

    return replace(analyses()["bulletin17c"], name="newer", options=(Options,))


def test_a_key_does_not_depend_on_the_wording_of_its_control():
    controls = Control("From", key="start"), Control("First year", hint="1950", key="start")
    first, second = (meanings((analyses()["fit"], with_control(each))) for each in controls)
    assert first == second
    assert first["start"] == ("since", {"newer"})


def test_unlike_controls_cannot_share_a_key():
    with pytest.raises(
        ValueError, match="fit and newer have unlike controls under the key 'since'"
    ):
        Form((analyses()["fit"], with_control(Control("First year"))))


@pytest.mark.parametrize("key", ["minima", "sample", "analysis", "file", "quick"])
def test_a_control_cannot_take_a_key_of_the_page_itself(key):
    with pytest.raises(ValueError, match=f"the page itself uses the key '{key}'"):
        Form((with_control(Control(key=key)),))


def test_a_control_cannot_take_the_key_of_an_alternatives_tick():
    with pytest.raises(ValueError, match="unlike controls under the key 'tested'"):
        Form((analyses()["fit"], analyses()["compare"], with_control(Control(key="tested"))))
