"""The French codes of quality, which HydroPortail and Hub'Eau share."""

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import counted, listed
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.table import Table


def screen(table: Table, values: Array, reading: Reading, names: tuple[str, str, str, str]) -> None:
    """`names` head the status, the qualification, the method and the continuity."""
    status, quality, method, continuity = names
    reading.flagged(
        values, table.marked(status, "0", "4"), "raw, not yet checked by the producer", True
    )
    reading.flagged(values, table.marked(quality, "12"), "marked doubtful by the producer")
    estimated = table.marked(quality, "4", "8", "30") | table.marked(method, "14")
    reading.flagged(values, estimated, "only estimated, as beyond the rating curve", True)
    for code, hidden in (("8", "a flood"), ("4", "low flows")):
        if (gaps := table.marked(continuity, code)).any():
            text = (
                f"The producer marks {counted(int(gaps.sum()), 'gap')} as hiding {hidden}, at "
                f"line {listed(table.lines[gaps])}."
            )
            reading.tell(Doubt(Code.HIDDEN_EXTREME, text), serious=code == "8")
