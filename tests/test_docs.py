import os
import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer

from helpers import ROOT
from ilish import Config, Registry
from ilish_services.cli._app import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def test_the_reference_pages_are_up_to_date():
    pages = runpy.run_path(ROOT / "docs" / "generate.py")["pages"]()
    stale = [path.name for path, text in pages.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run `make docs`"


def test_every_page_is_listed_and_every_link_leads_somewhere():
    broken, linked = [], set()
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = (page.parent / name).resolve() if name else page
            linked.add(target)
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M) if anchor else []
            anchors = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
            if not target.exists() or (anchor and anchor not in anchors):
                broken.append((page.name, name, anchor))
    assert (broken, set(PAGES[1:]) - linked) == ([], set())


def test_every_command_and_option_that_is_mentioned_exists():
    commands, unknown = typer.main.get_command(app).commands, []
    for page in PAGES:
        for line in re.findall(r"(?:^|`|^\$ )ilish ([a-z][^`\n#]*)", "\n".join(_code(page)), re.M):
            name, *words = shlex.split(line)
            known = {text for item in commands[name].params for text in (*item.opts, *item.secondary_opts)}
            unknown += [
                (page.name, word) for word in words if word[:2] == "--" and word not in {*known, "--help"}
            ]
    assert unknown == []


def _code(page):
    return [
        *blocks(page, "(?:sh|bat|console)"),
        *re.findall(r"`ilish [^`]*`", page.read_text(encoding="utf-8")),
    ]


@pytest.mark.parametrize("name", ["settings", "service"])
def test_examples_of_settings_are_valid(name):
    examples = blocks(ROOT / "docs" / f"{name}.md", "toml")
    assert [Config(tomllib.loads(text), Registry.installed()).seed for text in examples] == [0]


@pytest.mark.skipif(sys.platform == "win32", reason="the commands are for a POSIX shell")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.stem
)
def test_the_commands_of_a_guide_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.delenv("ILISH_HOME")  # the guides use the default folder
    lines = [line for text in blocks(page, "console") for line in text.splitlines()]
    script = "\n".join(line[2:] for line in lines if line[:2] == "$ ")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env={**os.environ, "PATH": path}, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    printed = " ".join(done.stdout.decode().split())
    shown = [" ".join(line.removesuffix("...").split()) for line in lines if line[:2] != "$ "]
    assert [line for line in shown if line not in printed] == []


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks(ROOT / "docs" / "python.md", "python")[0], names := {})
    assert names["workspace"].export("catch")["catch_t"].to_list() == [410, 455]
