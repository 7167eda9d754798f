"""The evidence for the routines: printed tables, and modern references."""
