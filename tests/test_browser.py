"""The explorer in headless Chromium, served by Voila and by JupyterLab on loopback.

Set FRONTIER_CP_SCREENSHOTS to a folder to keep a picture of each step.
"""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

import frontier_cp as fcp

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=30_000)


@pytest.fixture
def page():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if chromium is None:
        stop = pytest.fail if os.environ.get("FRONTIER_CP_BROWSER") == "required" else pytest.skip
        stop("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=[*QUIET, "--disable-quic"]
        )
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: route.abort())
        page.set_default_timeout(30_000)
        yield page
        browser.close()


@contextmanager
def serving(folder, program, *arguments):
    """Start a server on a free port, and yield the address that it prints."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    homes = {f"JUPYTER_{kind}_DIR": str(folder / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [
        Path(sys.executable).with_name(program),
        *arguments,
        f"--port={port}",
        "--no-browser",
    ]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=folder, env=os.environ | homes, stdout=log, stderr=log
        )
    try:
        for _ in range(600):
            said = (folder / "log").read_text()
            if address := re.search(r"http://127\.0\.0\.1:\d+/\S*token=[\w-]+\s", said):
                break
            assert server.poll() is None, said
            time.sleep(0.2)
        assert address, said
        yield address[0].strip()
    finally:
        server.terminate()
        server.wait(60)


def snap(page, name):
    if folder := os.environ.get("FRONTIER_CP_SCREENSHOTS"):
        page.wait_for_timeout(500)
        page.screenshot(path=f"{folder}/{name}.png")


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a table").click()
    chooser.value.set_files(path)


def use_the_explorer(page, folder, name):
    summary = page.locator(".frontier-cp")
    page.get_by_label("Data", exact=True).select_option("Simulation: two changes")
    expect(summary).to_contain_text("2 changes")
    snap(page, f"{name}_start")

    slider = page.locator(".widget-slider", has_text="Threshold")
    handle, track = (slider.locator(part).bounding_box() for part in (".noUi-handle", ".noUi-base"))
    page.mouse.move(handle["x"] + handle["width"] / 2, height := handle["y"] + handle["height"] / 2)
    page.mouse.down()
    page.mouse.move(track["x"] + 0.66 * track["width"], height, steps=5)
    page.mouse.up()
    expect(summary).to_contain_text("1 change in")
    expect(page.locator("pre", has_text="fcp.detect(table")).to_contain_text("threshold=")

    table = fcp.simulate(2000, units=100, shift=2.0).to_frame().eval("year = time + 2000")
    table = table.rename(columns={"y": "<b>$y_1$</b>"})[["year", "x1", "<b>$y_1$</b>"]]
    table.to_csv(folder / "good.csv", sep=";", decimal=",", index=False)
    upload(page, folder / "good.csv")
    expect(summary).to_contain_text("1 change in the frontier of <b>$y_1$</b>, after 2009.")

    (folder / "bad.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    upload(page, folder / "bad.xlsx")
    expect(page.get_by_text("The file is damaged")).to_be_visible()
    expect(summary).to_contain_text("<b>$y_1$</b>, after 2009")
    snap(page, f"{name}_error")

    page.get_by_role("button", name="Make report").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    report = Path(download.value.path()).read_text(encoding="utf-8")
    assert "&lt;/b&gt;, after 2009" in report and "good.csv" in report
    assert page.locator("mjx-container").count() == 0


def test_voila(page, tmp_path):
    fcp.datasets.simulated_bank().to_csv(tmp_path / "bank.csv", index=False)
    with serving(tmp_path, "frontier-cp", "explore", "bank.csv") as address:
        assert page.request.get(address.split("?")[0], max_redirects=0).status != 200
        page.goto(address)
        expect(page.locator(".frontier-cp")).to_contain_text("frontier of revenue, after 2018Q4")
        page.get_by_label("Data", exact=True).select_option("Simulated bank")
        expect(page.locator(".frontier-cp")).to_contain_text("inputs staff, expenses")
        snap(page, "voila_bank")
        page.get_by_label("Data", exact=True).select_option("Rich economies")
        expect(page.locator(".frontier-cp")).to_contain_text("gdp_pc")
        snap(page, "voila_rich")
        button = page.get_by_role("button", name="Make report").bounding_box()
        assert button["y"] + button["height"] < 768, "the explorer should fit a laptop screen"
        use_the_explorer(page, tmp_path, "voila")


def test_jupyterlab(page, tmp_path):
    cell = nbformat.v4.new_code_cell("import frontier_cp as fcp; fcp.explore()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "try.ipynb")
    options = [
        *("--ip=127.0.0.1", "--allow-root", "--LabApp.news_url=None"),
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with serving(tmp_path, "jupyter-lab", *options) as address:
        page.goto(address.replace("/lab?", "/lab/tree/try.ipynb?"))
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.locator(".jp-Notebook .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        expect(page.locator(".frontier-cp")).to_contain_text("gdp_pc")
        use_the_explorer(page, tmp_path, "lab")
