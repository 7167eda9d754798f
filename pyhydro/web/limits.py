"""What the page takes and keeps. The command line has none of these limits."""

from pyhydro.reading.limits import Allowance

UPLOAD_BYTES = 50_000_000
UNPACKED_BYTES = 100_000_000
#: Files in one upload, and stations in one region or specification.
STATIONS = 500
#: Earlier uploads are forgotten beyond either of these.
KEPT_BYTES = 150_000_000
KEPT_UPLOADS = 20
KEPT_RESULTS = 16
#: Values in one sample and in all the stations, simulations, and the values of all of those.
VALUES = 20_000
VALUES_OF_STATIONS = 50_000
SIMULATIONS = 10_000
USUAL_SIMULATIONS = 1000
WORK = 50_000_000
#: Items in a list, and characters in a box.
ITEMS = 20
CHARACTERS = 1000
#: The sites of a network, gauged or not. Each takes some milliseconds.
SITES = 2000
#: What reading may cost. Five million rows are 47 years of five-minute values, and a station may
#: have its own columns of dates and flags.
READING = Allowance(
    rows=5_000_000,
    cells=15_000_000,
    decoded_bytes=250_000_000,
    document_nodes=5_000_000,
    series=STATIONS,
    columns_of_series=4 * STATIONS,
    sample_values=VALUES_OF_STATIONS,
    advice="the command line takes more",
)
#: The first rows of a long file are read first. They are more than any samples may have.
HEAD_ROWS = 60_000
