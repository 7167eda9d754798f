"""What every analysis is built on: its result, its registration, and the way from its files."""
