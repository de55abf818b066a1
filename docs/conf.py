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
    "Tutorials": "tutorials: first_analysis four_pictures own_panel choosing",
    "Case studies": "tutorials: south_america rich_economies bank",
    "Reference": ": accuracy speed limits api options cli",
    "Frontiers": "frontiers: base fdh quantile dea screening sweep tree",
    "The scan": "scan: statistic trimming search grid peers",
    "Methods": "methods: base single multiple persistent local paper auto splitting",
    "Inference": "inference: geometric exceedance dependence surface likelihood",
    "Theory": "theory: index concentration consistency local geometric minimax maximum counting "
    "hoeffding",
    "From table to result": ": analysis registry sample columns times result notes/data "
    "notes/changes power groups datasets",
    "Files": "io: reading text layout cells writing",
    "Views": "views: overview timeline shapes summary report explorer session controls serving "
    "lessons style",
    "Simulation": "study: simulation models designs metrics runner",
    "Foundations": ": errors compiled selection workers",
}


def _contents() -> str:
    trees = []
    for caption, line in READING_ORDER.items():
        folder, names = line.split(": ")
        pages = "\n".join(f"{folder}/{name}" for name in names.split())
        trees.append(f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```")
    return "\n\n".join(trees)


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
