"""The row about refusals: the advice is followed, and leads to the right answer."""

from contract.faces import Command, Page, write_gauges
from contract.option_rows import ANY_DOUBT, has_command, numbers_in, wording_faults
from contract.rows import row


def _with_second_column(lines):
    return [
        f"{lines[0]},other",
        *(f"{line},{place % 7 + 1}.5" for place, line in enumerate(lines[1:])),
    ]


def _with_clashing_row(lines):
    when, *values = lines[9].split(",")
    return [*lines[:10], ",".join([when, *["1.5"] * len(values)]), *lines[10:]]


#: By its cause: how the first file is spoilt, and the value that its user would give the option.
CAUSES = {
    "two values for one time": (_with_clashing_row, "duplicates", "first"),
    "two columns": (_with_second_column, "column", "value"),
}


def _follow(face, option, value, right):
    refused = face.run()
    assert not list(wording_faults(face, refused))
    if refused.refusal is None:
        # It went on without a part, or with a guess, and so must say how to settle that.
        if numbers_in(refused.data) == right:
            return
        assert refused.data["warnings"] or refused.says("other")
    elif isinstance(face, Command):
        assert refused.says(face.calls(option)), refused.refusal
    followed = face.run({option: value})
    assert followed.refusal is None, followed.refusal
    assert numbers_in(followed.data) == right


@row(where=has_command, doubts=ANY_DOUBT, is_long=True)
def the_advice_of_a_refusal_leads_to_the_right_answer(subject):
    files = write_gauges(subject, annual=subject.kind in ("maxima", "minima"))
    right = numbers_in(Command(subject, files).run().data)
    path = subject.folder / files[0]
    lines = path.read_text().splitlines()
    for spoil, option, value in CAUSES.values():
        if option == "column" and (subject.analysis.intake.several or lines[0].count(",") > 1):
            # There a further column is a further station or duration.
            continue
        path.write_text("\n".join(spoil(lines)) + "\n")
        _follow(Command(subject, files), option, value, right)
        if subject.kind != "minima":
            _follow(Page(subject, files), option, value, right)
