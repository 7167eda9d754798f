"""Someone else's numbers or code, against every method and convention that pyhydro knows."""
