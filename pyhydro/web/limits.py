"""What the page takes and keeps. The command line has none of these limits."""

UPLOAD_BYTES = 50_000_000
UNPACKED_BYTES = 100_000_000
#: Files in one upload, and stations in one region or specification.
STATIONS = 300
#: Earlier uploads are forgotten beyond either of these.
KEPT_BYTES, KEPT_UPLOADS = 150_000_000, 20
KEPT_RESULTS = 12
#: Values in a sample, simulations, and the product of the two.
VALUES, SIMULATIONS, WORK = 20_000, 10_000, 20_000_000
#: Items in a list, and characters in a box.
ITEMS, CHARACTERS = 20, 1000
