"""`bulletin17c`, for the faces."""

from pyhydro.analyses.options.bulletin17c import (
    CurveOptions,
    PeakFqOutput,
    SiteOptions,
    StudyOptions,
)
from pyhydro.analyses.steps.bulletin17c import AnnualPeaks
from pyhydro.framework.registry import Analysis

ANALYSIS = Analysis(
    name="bulletin17c",
    title="Bulletin 17C (United States)",
    purpose=(
        "Run Bulletin 17C (log-Pearson III by EMA) on a USGS peak file, a table of intervals, or "
        "a PeakFQ .psf file."
    ),
    examples=(
        "peaks.rdb --regional-skew 0.44 --regional-skew-mse 0.078",
        "peaks.rdb --threshold 1890,1929,18000 --report study.html",
        "short.rdb --extend-from long.rdb --regression 100,3000,0.03 --psf study.psf",
        "study.psf --format csv",
    ),
    kinds=("maxima",),
    intake=AnnualPeaks(stated=(StudyOptions, SiteOptions)),
    options=(StudyOptions, SiteOptions, CurveOptions),
    outputs=(PeakFqOutput,),
    place=40,
)
