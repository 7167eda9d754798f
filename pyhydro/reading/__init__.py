"""From bytes, archives and workbooks to Records."""
