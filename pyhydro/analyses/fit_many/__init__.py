"""One distribution fitted to each of many stations, or to each cell of a grid."""
