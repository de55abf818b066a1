"""What nearly every notebook needs, loaded once in the process from which they are forked."""

import multiprocessing
import re
from functools import partial
from unittest.mock import patch

import matplotlib
from fastcore.nbio import mk_cell, read_nb
from nbdev.process import NBProcessor
from nbdev.test import test_nb

import frontier_cp as fcp

matplotlib.use("agg")
data = fcp.simulate(600, 2, units=20)
fcp.detect(data.X, data.y, time=data.time)._repr_html_()
fcp.explore  # noqa: B018 (imports the views and widgets)

SOLUTION = re.compile(r"<summary>\s*Solution.*?</details>", re.DOTALL)
PYTHON = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


def with_solutions(path):
    """The notebook, with the code of its hidden solutions as further cells at the end."""
    notebook = read_nb(path)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    for solution in SOLUTION.findall(prose):
        notebook.cells.extend(mk_cell(code) for code in PYTHON.findall(solution))
    return notebook


def run_notebook(path):
    """Whether the notebook and its solutions pass, as under `nbdev-test`; a failure is printed."""
    with patch("nbdev.test.NBProcessor", partial(NBProcessor, nb=with_solutions(path))):
        passed, _ = test_nb(path)
    for worker in multiprocessing.active_children():  # joblib's would idle for five minutes
        worker.terminate()
    return passed
