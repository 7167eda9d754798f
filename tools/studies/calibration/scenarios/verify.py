"""`verify` compares someone's numbers with ours, and gives no interval or design level."""

SCENARIOS = ()
