"""From the options of a face to an analysis: all that the faces share."""
