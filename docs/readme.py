"""Write README.md and its figure from the stored outputs of nbs/index.ipynb."""

import re
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import MarkdownExporter
from traitlets.config import Config

ROOT = Path(__file__).parent.parent
NOTICE = "<!-- Made from nbs/index.ipynb by `make export`; edit that notebook. -->\n\n"


def render() -> dict[Path, bytes]:
    """The README and its figures, by path."""
    formats: Any = nbformat
    notebook = formats.read(ROOT / "nbs" / "index.ipynb", as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\]\((?!https?:)", "](nbs/", cell.source)
        elif cell.source.startswith("#| echo: false"):
            cell.metadata["transient"] = {"remove_source": True}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("text/html", None)
    notebook.metadata["language_info"] = {"name": "python"}
    exporter: Any = MarkdownExporter
    names = {"ExtractOutputPreprocessor": {"output_filename_template": "nbs/images/readme.png"}}
    text, resources = exporter(config=Config(names)).from_notebook_node(notebook)
    text = text.replace("![png]", "![The frontier's level by year, with a bend in 1973]")
    text = re.sub(r"\n{3,}", "\n\n", re.sub(r" +\n", "\n", text)).strip() + "\n"
    files = {"README.md": (NOTICE + text).encode(), **resources["outputs"]}
    return {ROOT / name: content for name, content in files.items()}


if __name__ == "__main__":
    for path, content in render().items():
        path.write_bytes(content)
