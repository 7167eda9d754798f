"""`idf`, for the faces."""

from pyhydro.analyses.options.idf import IdfOptions, RainOptions, StormOptions, StormOutput
from pyhydro.analyses.steps.idf import Rain
from pyhydro.framework.registry import Analysis

ANALYSIS = Analysis(
    name="idf",
    title="Rainfall curves (IDF)",
    purpose="Fit rainfall intensity-duration-frequency (IDF) curves, and make design storms.",
    examples=(
        "maxima.csv --report curves.html",
        "gauge.csv --wet-only --correction weiss --observed 1h=45",
        "gauge.csv --climate-factor 1.2 --storm 100,2h,5min --pattern chicago --swmm storm.dat",
    ),
    kinds=("series",),
    intake=Rain(),
    options=(IdfOptions, RainOptions, StormOptions),
    outputs=(StormOutput,),
    place=57,
    shared=("tip",),
)
