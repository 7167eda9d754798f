"""The command `check`: whether a record is one sample."""
