"""How Sphinx builds the manual: `make docs`."""

import sys
from pathlib import Path

import pyhydro

sys.path.append(str(Path(__file__).parents[1] / "tools"))

project = "pyhydro"
author = "The pyhydro developers"
copyright = author
release = pyhydro.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "manual.worked"]
myst_heading_anchors = 3

# The docstrings give the types in words, and put names between single backticks.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
default_role = "literal"
napoleon_google_docstring = False
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = "pyhydro"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_sourcelink = False
html_sidebars = {"install": [], "tutorial": []}
html_theme_options = {
    "header_links_before_dropdown": 6,
    "navbar_align": "left",
    "secondary_sidebar_items": ["page-toc"],
}
