"""What the page takes and keeps. The command line has none of these limits."""

UPLOAD_BYTES = 50_000_000
UNPACKED_BYTES = 100_000_000
#: Files in one upload, and stations in one region or specification.
STATIONS = 300
#: Earlier uploads are forgotten beyond either of these.
KEPT_BYTES = 150_000_000
KEPT_UPLOADS = 20
KEPT_RESULTS = 16
#: Values in a sample, simulations, and the product of the two.
VALUES = 20_000
SIMULATIONS = 10_000
USUAL_SIMULATIONS = 1000
WORK = 20_000_000
#: Items in a list, and characters in a box.
ITEMS = 20
CHARACTERS = 1000
#: The sites of a network, gauged or not. Each takes some milliseconds.
SITES = 2000
