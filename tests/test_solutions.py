"""The run of a notebook also runs its hidden solutions, so a wrong one fails that notebook."""

from concurrent.futures import ProcessPoolExecutor

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from test_notebooks import processes  # noqa: F401 (a fixture)

EXERCISE = "<details><summary>Solution</summary>\n\n```python\nassert x == {}\n```\n\n</details>"


@pytest.mark.parametrize(("answer", "passes"), [(2, True), (3, False)])
def test_solutions_run_in_the_notebooks_namespace(answer, passes, tmp_path, request):
    from warm import run_notebook

    exercises = new_markdown_cell(EXERCISE.format(2) + "\n\n" + EXERCISE.format(answer))
    path = tmp_path / "lesson.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("x = 1 + 1"), exercises]), path)
    with ProcessPoolExecutor(1, request.getfixturevalue("processes")) as pool:
        assert pool.submit(run_notebook, path).result() is passes
