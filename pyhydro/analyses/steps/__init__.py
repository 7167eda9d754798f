"""From files and chosen options to a document: all that the faces share."""
