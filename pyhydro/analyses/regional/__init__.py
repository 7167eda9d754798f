"""Regional frequency analysis: Hosking and Wallis (1997), and a pooled prior of the shape."""
