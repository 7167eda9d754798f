"""IDF curves as a designer takes them away: tables, a plot, and storms."""
