"""The lessons on the site, where no kernel runs: each slides through frames drawn beforehand.

`python docs/sliders.py` draws the frames into docs/lessons/frames. As a Sphinx extension, this puts
them in the place of each lesson's widget.
"""

import io
import itertools
import json
import shutil
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

STATIC = Path(__file__).parent / "lessons"
_COLOURS = 48  # enough for smooth lettering


class Handle(NamedTuple):
    """A slider: its label, the words for each value that it stops at, and its first stop."""

    label: str
    stops: dict[Any, str]
    start: int = 0


def _handle(label: str, form: str, *values: Any, start: int = 0) -> Handle:
    return Handle(label, {value: form.format(value) for value in values}, start)


# For each widget, the function that draws it and the handle for each of its arguments.
LESSONS: dict[str, tuple[str, dict[str, Handle]]] = {
    "playground": (
        "draw_playground",
        {
            "shift": _handle("Shift", "{:g}", 1, 1.2, 1.5, 2, start=2),
            "local": Handle("Change", {False: "global", True: "local"}),
            "method": _handle("Method", "{}", "auto", "multiple", "local"),
        },
    ),
    "search_lesson": (
        "draw_search",
        {"width": _handle("Width", "{}", *range(10, 111, 8), start=9)},
    ),
    "grid_lesson": (
        "draw_grid",
        {
            "edge": _handle("Edge", "{:g}", 1.1, 1.3, 1.5, 1.7, start=2),
            "scales": _handle("Scales", "{}", 1, 2, 3, start=1),
        },
    ),
    "growth_lesson": (
        "draw_growth",
        {
            "growth": _handle("Growth", "{:.0%}", 0, 0.03, start=1),
            "jump": _handle("Jump", "{:.0%}", 0, 0.05, 0.15, 0.4),
            "bend": _handle("Bend", "{:.0%}", -0.03, 0, start=1),
            "catch_up": _handle("Catch-up", "{:.0%}", 0, 0.1),
        },
    ),
}


def frames(name: str) -> dict[str, dict[str, Any]]:
    """The file of each frame, named by the stops of its handles, and the arguments that draw it."""
    handles = LESSONS[name][1]
    found = {}
    for stops in itertools.product(*(enumerate(handle.stops) for handle in handles.values())):
        places, values = zip(*stops, strict=True)
        found["-".join(map(str, (name, *places))) + ".webp"] = dict(
            zip(handles, values, strict=True)
        )
    return found


def markup(name: str, static: str) -> str:
    """A lesson as HTML, given the address of the site's static files."""
    handles, stem = LESSONS[name][1].values(), f"{static}/frames/{name}"
    labels = "".join(
        f'<label>{label} <input type="range" max="{len(stops) - 1}" value="{start}" '
        f'autocomplete="off" data-words="{escape(json.dumps(list(stops.values())))}">'
        f"<output>{list(stops.values())[start]}</output></label>"
        for label, stops, start in handles
    )
    first = "-".join([stem, *(str(handle.start) for handle in handles)])
    return (
        f'<div class="lesson" data-frames="{stem}">{labels}'
        f'<img src="{first}.webp" alt="The lesson\'s picture, as the sliders set it"></div>'
    )


def place(app: Any, page: str, source: list[str]) -> None:
    """Show frames where a cell ends by calling a lesson, and drop that lesson's still picture."""
    if not str(app.env.doc2path(page)).endswith(".ipynb"):
        return
    notebook, cells, still = json.loads(source[0]), [], None
    for cell in notebook["cells"]:
        code = "".join(cell["source"]).strip() if cell["cell_type"] == "code" else ""
        if code != still:
            cells.append(cell)
        name, still = code.rpartition("\n")[2].removesuffix("()"), None
        if name in LESSONS:
            shown = {"text/html": markup(name, "../" * page.count("/") + "_static")}
            cell["outputs"] = [{"output_type": "display_data", "data": shown, "metadata": {}}]
            still = f"{LESSONS[name][0]}()"
    source[0] = json.dumps(notebook | {"cells": cells})


def setup(app: Any) -> dict[str, bool]:
    """Connect the hook, and add the frames, their script and their style to the site."""
    app.connect("source-read", place)
    app.connect("config-inited", lambda _, config: config.html_static_path.append(str(STATIC)))
    app.add_js_file("sliders.js")
    app.add_css_file("sliders.css")
    return {"parallel_read_safe": True}


def main() -> None:
    """Draw every frame anew."""
    from PIL import Image

    from frontier_cp.widgets import growth_lesson, lessons

    shutil.rmtree(STATIC / "frames", ignore_errors=True)
    (STATIC / "frames").mkdir()
    for name, (function, _) in LESSONS.items():
        draw = (vars(lessons) | vars(growth_lesson))[function]
        for file, arguments in frames(name).items():
            draw(**arguments).savefig(drawn := io.BytesIO(), format="png", dpi=100)
            picture = Image.open(drawn).convert("RGB").quantize(_COLOURS, Image.Quantize.FASTOCTREE)
            picture.save(STATIC / "frames" / file, lossless=True)


if __name__ == "__main__":
    main()
