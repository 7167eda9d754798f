"""The options of `verify`, and its registration for the command and the page."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.framework.intakes import OneSample
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control
from pyhydro.framework.registry import Analysis
from pyhydro.records.description import EXTREMES


@dataclass
class VerifyOptions:
    TITLE: ClassVar = "The numbers to check"

    levels: Annotated[
        str | None,
        About(
            "Their return levels, with the digits that they printed, by return period or by AEP.",
            "T=LEVEL,...",
            parse=typed.printed_pairs,
            page=Control("Their return levels", hint="such as 10=412, 100=655"),
        ),
    ] = None
    params: Annotated[
        str | None,
        About(
            "Their parameters, by their own names or in their program's order.",
            "NAME=VALUE,...",
            parse=typed.printed_parameters,
            page=Control("Their parameters", hint="such as mean=310, sd=95"),
        ),
    ] = None
    law: Annotated[
        str | None,
        About(
            "The distribution that they name. Without it, all are tried.",
            page=Control(
                "Their distribution", choices=shared.distributions("Not known"), key="named"
            ),
        ),
    ] = None
    split_zeros: shared.SplitZeros = False


ANALYSIS = Analysis(
    name="verify",
    title="A check of someone's numbers",
    purpose="Find which known method gives someone's return levels or parameters from a record.",
    examples=(
        "gauge.csv --levels 10=412,50=581,100=655",
        "gauge.csv --distribution GEV --params mu=3.875,sigma=0.198,xi=-0.050",
    ),
    kinds=EXTREMES,
    intake=OneSample(),
    options=(VerifyOptions,),
    place=90,
    estimates=False,
)
