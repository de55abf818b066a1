"""Sphinx settings: the site is the notebooks in nbs/, with their stored outputs."""

import json
import re
from importlib import metadata
from typing import Any

project = html_title = "frontier_cp"
release = metadata.version(project)
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
exclude_patterns = ["**/.ipynb_checkpoints"]
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
nb_render_markdown_format = "myst"
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_rtype = False
napoleon_use_ivar = True
html_theme = "furo"
html_show_copyright = html_show_sourcelink = html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]

READING_ORDER = {
    "Tutorials": "tutorials: first_analysis four_pictures own_panel several_outputs choosing",
    "Case studies": "tutorials: south_america rich_economies bank",
    "Reference": "reference: glossary neighbours accuracy speed limits api",
}


ROOMS = "analysis frontiers scan methods inference growth results notes tables io views study"
ROOMS += " widgets cli numerics"


def _tree(caption: str, pages: list[str]) -> str:
    listed = "\n".join(pages)
    return f"```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{listed}\n```"


def _contents() -> str:
    trees = []
    for caption, line in READING_ORDER.items():
        folder, names = line.split(": ")
        trees.append(_tree(caption, [f"{folder}/{name}" for name in names.split()]))
    trees.append(_tree("Theory", ["theory/*"]))
    trees += [_tree(room, [f"{room}/*"]) for room in ROOMS.split() if room != "growth"]
    return "\n\n".join([*trees, _tree("Foundations", ["datasets", "errors", "moved"])])


def _prepare(app: Any, name: str, source: list[str]) -> None:
    """Act on nbdev's directives and hide them, and give the front page the reading order."""
    if not str(app.env.doc2path(name)).endswith(".ipynb"):
        return
    notebook = json.loads(source[0])
    notebook["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "python3"}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            code = "".join(cell["source"])
            cell["source"] = re.sub(r"(?m)^#\|.*\n?", "", code)
            if "#| echo: false" in code or not cell["source"]:
                cell["metadata"]["tags"] = ["remove-input"]
    if name == "index":
        contents = {"cell_type": "markdown", "id": "toc", "metadata": {}, "source": _contents()}
        notebook["cells"].append(contents)
    source[0] = json.dumps(notebook)


def setup(app: Any) -> None:
    """Connect the hook."""
    app.connect("source-read", _prepare)
