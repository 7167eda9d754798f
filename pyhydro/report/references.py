"""The works that a report's paragraph of method may cite."""

from typing import NamedTuple


class Work(NamedTuple):
    #: As the text cites it.
    cited: str
    #: As the list of references gives it.
    in_full: str


AKAIKE = Work(
    "Akaike, 1974",
    "Akaike, H. (1974). A new look at the statistical model identification. IEEE Transactions on "
    "Automatic Control 19(6), 716–723.",
)
BOBEE_BOUCHER = Work(
    "Bobée and Boucher, 1979",
    "Bobée, B. and Boucher, P. (1979). Propriétés mathématiques et statistiques de la distribution "
    "Wakeby. INRS-Eau, rapport de recherche 118.",
)
BRUNET_MORET = Work(
    "Brunet-Moret",
    "Brunet-Moret, Y. Étude de quelques lois statistiques utilisées en hydrologie. ORSTOM.",
)
DER_MEGREDITCHIAN = Work(
    "Der Megreditchian, 1986",
    "Der Megreditchian, G. (1986). Un test non paramétrique unilatéral de rupture d'homogénéité de "
    "« k » échantillons. Revue de statistique appliquée 34(1), 45–60.",
)
LAUMON = Work(
    "Laumon and others, 1985",
    "Laumon, B., Martin, J. L. and Balland, D. (1985). Un algorithme de calcul de la probabilité "
    "qu'une variable de Fisher-Snedecor, à premier degré de liberté impair, excède une valeur "
    "donnée. Revue de statistique appliquée 33(4), 29–40.",
)
BULLETIN_17C = Work(
    "England and others, 2019",
    "England, J. F. and others (2019). Guidelines for Determining Flood Flow Frequency, Bulletin "
    "17C. US Geological Survey Techniques and Methods, book 4, chapter B5.",
)
COHN_MOMENTS = Work(
    "Cohn and others, 1997",
    "Cohn, T. A., Lane, W. L. and Baier, W. G. (1997). An algorithm for computing moments-based "
    "flood quantile estimates when historical flood information is available. Water Resources "
    "Research 33(9), 2089–2096.",
)
COHN_LIMITS = Work(
    "Cohn and others, 2001",
    "Cohn, T. A., Lane, W. L. and Stedinger, J. R. (2001). Confidence intervals for Expected "
    "Moments Algorithm flood quantile estimates. Water Resources Research 37(6), 1695–1706.",
)
COHN_OUTLIERS = Work(
    "Cohn and others, 2013",
    "Cohn, T. A. and others (2013). A generalized Grubbs-Beck test statistic for detecting "
    "multiple potentially influential low outliers in flood series. Water Resources Research "
    "49(8), 5047–5058.",
)
COLES = Work(
    "Coles, 2001",
    "Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values. Springer.",
)
FAUER = Work(
    "Fauer and others, 2021",
    "Fauer, F. S., Ulrich, J., Jurado, O. E. and Rust, H. W. (2021). Flexible and consistent "
    "quantile estimation for intensity-duration-frequency curves. Hydrology and Earth System "
    "Sciences 25(12), 6479–6494.",
)
FRASER = Work(
    "Fraser and others, 1999",
    "Fraser, D. A. S., Reid, N. and Wu, J. (1999). A simple general formula for tail "
    "probabilities for frequentist and Bayesian inference. Biometrika 86(2), 249–264.",
)
HOSKING_WALLIS = Work(
    "Hosking and Wallis, 1997",
    "Hosking, J. R. M. and Wallis, J. R. (1997). Regional Frequency Analysis: An Approach Based "
    "on L-Moments. Cambridge University Press.",
)
KOUTSOYIANNIS = Work(
    "Koutsoyiannis and others, 1998",
    "Koutsoyiannis, D., Kozonis, D. and Manetas, A. (1998). A mathematical framework for studying "
    "rainfall intensity-duration-frequency relationships. Journal of Hydrology 206, 118–135.",
)
MANN = Work(
    "Mann, 1945",
    "Mann, H. B. (1945). Nonparametric tests against trend. Econometrica 13(3), 245–259.",
)
NEPPEL = Work(
    "Neppel and others, 2010",
    "Neppel, L. and others (2010). Flood frequency analysis using historical data: accounting for "
    "random and systematic errors. Hydrological Sciences Journal 55(2), 192–208.",
)
PETTITT = Work(
    "Pettitt, 1979",
    "Pettitt, A. N. (1979). A non-parametric approach to the change-point problem. Applied "
    "Statistics 28(2), 126–135.",
)
RENARD = Work(
    "Renard, 2016",
    "Renard, B. (2016). Procédures statistiques de la banque HYDRO 3. Irstea.",
)
ROOTZEN_KATZ = Work(
    "Rootzén and Katz, 2013",
    "Rootzén, H. and Katz, R. W. (2013). Design life level: quantifying risk in a changing "
    "climate. Water Resources Research 49(9), 5964–5972.",
)
STEDINGER = Work(
    "Stedinger, 1983",
    "Stedinger, J. R. (1983). Design events with specified flood risk. Water Resources Research "
    "19(2), 511–522.",
)
STEDINGER_TASKER = Work(
    "Stedinger and Tasker, 1985",
    "Stedinger, J. R. and Tasker, G. D. (1985). Regional hydrologic analysis: 1. Ordinary, "
    "weighted, and generalized least squares compared. Water Resources Research 21(9), 1421–1432.",
)
STEDINGER_COHN = Work(
    "Stedinger and Cohn, 1986",
    "Stedinger, J. R. and Cohn, T. A. (1986). Flood frequency analysis with historical and "
    "paleoflood information. Water Resources Research 22(5), 785–793.",
)
