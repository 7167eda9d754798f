"""The rows of the contract that an analysis does not meet, each with its reason.

By row, the key is an analysis's name, or its name and one kind of sample.
"""

EXEMPTIONS = {
    "another_datum_is_followed": {
        "regional": "An index flood is a ratio to the mean, which needs a true zero.",
        "network": "The regression is on the logarithm of the flood, which needs a true zero.",
        "bulletin17c": "The distribution is of the flood's logarithm, which needs a true zero.",
        "idf": "A depth of rain has a true zero, and the curves scale about it.",
    },
    "every_face_agrees": {
        ("seasonal", "table"): "The command and the page take a series; only Python takes a table.",
    },
    "a_remedy_runs_and_its_doubt_goes": {
        ("nonstationary", "minima"): "It models the step, and has no option that sets zeros apart.",
    },
    "a_lost_extreme_is_doubted": {
        "thresholds": "Peaks are kept in a year with gaps, so no flood is lost with its year.",
    },
    "an_extension_turned_off_is_the_plain_fit": {
        ("fit", "minima"): "Histories and errors of rating are for floods.",
        ("fit", "peaks"): "A history is by years, and so is for annual maxima.",
        "network": "A site always has a prior from the other gauges, which no option turns off.",
    },
    "a_trend_in_every_sample_is_doubted": {
        "nonstationary": "It models the change, and its answer says whether that is significant.",
    },
    "a_break_in_every_sample_is_doubted": {
        "nonstationary": "It models a change, so a test of one constant sample does not apply.",
        ("thresholds", "peaks"): "It reviews only the suggested peaks, which are here too few.",
    },
}
