"""What nearly every notebook needs, loaded once in the process from which they are forked."""

import multiprocessing

import matplotlib
from nbdev.test import test_nb

import frontier_cp as fcp

matplotlib.use("agg")
data = fcp.simulate(600, 2, units=20)
fcp.detect(data.X, data.y, time=data.time)._repr_html_()
fcp.explore  # noqa: B018 (imports the views and widgets)


def run_notebook(path):
    """Whether the notebook passes, as under `nbdev-test`; a failure is printed."""
    passed, _ = test_nb(path)
    for worker in multiprocessing.active_children():  # joblib's would idle for five minutes
        worker.terminate()
    return passed
