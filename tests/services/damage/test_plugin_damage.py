"""A plugin that hangs or crashes while it is imported costs only itself, until it is repaired."""

import sys
from importlib.metadata import entry_points

import pytest

from helpers import CATCH, ilish, install_entry_point, write
from ilish_services import Workspace
from injuries import failing

SOUND = """
from ilish import hookimpl
from toys import Total

class Frail(Total):
    name = "frail"

@hookimpl
def ilish_methods():
    return [Frail()]
"""


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    """The file of the only method that is installed, in a package."""
    install_entry_point(tmp_path / "site", "frail", "frail_package.plugin")
    write(tmp_path / "site" / "frail_package" / "__init__.py", "")
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(
        "ilish._contract.plugins.entry_points", lambda group: entry_points(group=group, name="frail")
    )
    yield tmp_path / "site" / "frail_package" / "plugin.py"
    for name in [name for name in sys.modules if name.startswith("frail_package")]:
        del sys.modules[name]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("import ctypes; ctypes.string_at(0)", "crashed the interpreter"),
        ("import os; os._exit(0)", "crashed the interpreter"),
        ("import re; re.match('(a*)*b', 'a' * 99)", "it hangs"),  # and holds the interpreter's lock
        ("import time\ndef ilish_methods(): time.sleep(600)", "it hangs"),
    ],
)
def test_commands_go_on(plugin, monkeypatch, code, words):
    monkeypatch.setenv("ILISH_PLUGIN_SECONDS", "1")
    write(plugin, code)
    done = ilish("methods", "--json")
    assert (words in done.stderr, '"cpue"' in done.stdout) == (True, True)


def test_after_a_hang_the_wait_is_short_until_the_plugin_changes(plugin, monkeypatch):
    monkeypatch.setenv("ILISH_PLUGIN_SECONDS", "0.5")
    monkeypatch.setattr("ilish._contract.trial._SECONDS_AFTER_A_HANG", 0.1)
    waits = []
    for code in ("import time; time.sleep(600)", None, "import time; time.sleep(6000)"):
        if code:
            write(plugin, code)
        waits.append(Workspace().home.registry.problems[0].split("after ")[1].split()[0])
    assert waits == ["0.5", "0.1", "0.5"]


def test_a_process_that_keeps_running_sees_each_break_and_each_repair(plugin, load):
    load(CATCH + "A,2001,10\n")
    write(plugin, SOUND.replace('"frail"', '"Bad Name"'))
    workspace = Workspace()
    assert "lower-case" in failing(workspace)["plugins"]
    write(plugin, SOUND)
    assert workspace.assess().ran == 1
    write(plugin, "import os; os.abort()")
    assert (workspace.assess().failed, workspace.statuses()[0].stale) == (1, True)
    write(plugin, SOUND + "# mended")
    report = workspace.assess()
    assert (report.fresh, report.failed, failing(workspace)) == (1, 0, {})
