"""The row about options again: on the page, and beside every other option."""

import pytest

from pyhydro.framework.options.option import options_of
from pyhydro.framework.registry import analyses

from contract.faces import Command, Page, write_gauges
from contract.option_rows import (
    ANY_DOUBT,
    TOGETHER,
    faults_beside,
    has_command,
    options_to_try,
    trial,
    write_second_files,
)
from contract.subject import Subject, kinds_of

pytestmark = [pytest.mark.simulation, pytest.mark.doubts(*ANY_DOUBT)]


@pytest.fixture
def subject_of(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pyhydro.report.document.Picture.svg", lambda _: "")
    monkeypatch.setattr("pyhydro.analyses.verify.search.SLIPS", {})
    return lambda name, kind: Subject(analyses()[name], kind, cli, tmp_path)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        (name, kind)
        for name, analysis in analyses().items()
        for kind in kinds_of(analysis)
        if has_command(analysis, kind)
    ],
)
def test_on_the_page(name, kind, subject_of):
    subject = subject_of(name, kind)
    faults = faults_beside(Page(subject, write_gauges(subject)), {})
    assert not faults, "\n".join(faults)


def contexts_of(analysis):
    """Return each option, and each set that goes together. Those of sampling are tried in `fit`."""
    own = [option.name for option in options_of(*analysis.options)]
    names = options_to_try(analysis) if analysis.name == "fit" else own
    sets = [each for each in TOGETHER if set(each) <= set(options_to_try(analysis))]
    return [*((name,) for name in names), *sets]


@pytest.mark.parametrize(
    ("name", "context"),
    [
        pytest.param(name, context, id=f"{name}-{'+'.join(context)}")
        for name, analysis in analyses().items()
        for context in contexts_of(analysis)
    ],
)
def test_beside_every_other_option(name, context, subject_of):
    subject = subject_of(name, analyses()[name].kinds[0])
    write_second_files(subject)
    face = Command(subject, write_gauges(subject))
    faults = faults_beside(face, trial(subject.analysis, *context))
    assert not faults, "\n".join(faults)
