"""How often every interval misses a known truth, and how often every design level is exceeded."""
