import itertools
import os
import shutil
import subprocess
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads, as the command does

import pytest
from hypothesis import settings

from helpers import ROOT, install_entry_point, write
from ilish import Registry
from ilish_services import Workspace
from toys import Double, Total

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("ILISH_HOME", str(tmp_path / "home"))


@pytest.fixture
def workspace():
    """The test's working folder, with the toy methods alone."""
    return Workspace(registry=Registry([Double(), Total()]))


@pytest.fixture
def load(workspace, tmp_path):
    """Load text as a file, and return that file's report."""
    numbers = itertools.count(1)

    def load_text(text, encoding="utf-8", **options):
        (report,) = workspace.load(
            write(tmp_path / f"file{next(numbers)}.csv", text, encoding), **options
        ).files
        return report

    return load_text


@pytest.fixture
def toys_installed(tmp_path, monkeypatch):
    """Commands find the toy methods beside the real ones."""
    install_entry_point(tmp_path / "site", "toys", "toys")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path / "site"), str(ROOT / "tests")]))


@pytest.fixture(scope="session")
def example_site(tmp_path_factory):
    """A folder into which pip has built and installed the example plugin."""
    target = tmp_path_factory.mktemp("site")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", target, ROOT / "tests" / "example_plugin"], check=True)
    return target


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        reason = "browser tests need chromium on the PATH"
        (pytest.fail if os.environ.get("ILISH_REQUIRE_BROWSER") else pytest.skip)(reason)
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        yield context.new_page()
