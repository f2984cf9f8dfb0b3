"""Small tools that tests share."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
import xlsxwriter

from ilish_warehouse import csv_chunks

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
ILISH = [sys.executable, "-m", "ilish_services"]
LENGTHS = "stock,date,gear,length_cm,bin_cm,count\n"
CATCH = "stock,year,catch_t\n"
LOGBOOK = "trip,date,vessel,gear,area,effort,species,catch_kg\n"
HOSTILE = ["<script>alert(1)</script>", "[x](y) **b** :red[z] $a$ &amp;"]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is absent")


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def ilish(*arguments, code=0):
    """Run the command in a real process. It must exit with `code` and show no traceback."""
    done = subprocess.run([*ILISH, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=900)
    assert done.returncode == code, done.stderr
    assert "Traceback" not in done.stderr
    return done


def ilish_json(*arguments, code=0):
    return json.loads(ilish(*arguments, "--json", code=code).stdout)


@contextmanager
def running(*arguments, log=None):
    """A command that keeps running. What it prints goes to the file `log`."""
    with Path(log or os.devnull).open("ab") as output:
        process = subprocess.Popen([*ILISH, *map(str, arguments)], stdout=output, stderr=output)
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def wait_for(condition, seconds=120):
    """The first true value. The limit only stops a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def answers(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def install_entry_point(folder, name, module, group="ilish"):
    """What pip would leave for a package with one ilish plugin."""
    info = folder / f"{name}-1.0.dist-info"
    write(info / "METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    write(info / "entry_points.txt", f"[{group}]\n{name} = {module}\n")


def exported(workspace, table):
    return "".join(csv_chunks(workspace.export(table)))


def counts(report):
    return report.added, report.unchanged, report.rejected


def messages(report, severity):
    return "\n".join(str(problem) for problem in report.problems if problem.severity == severity)


def write_workbook(path, **sheets):
    """Each sheet is a list of rows. Dates are written as Excel's own."""
    with xlsxwriter.Workbook(
        path, {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


@contextmanager
def serving(home):
    """The address of a real dashboard on a working folder."""
    port = free_port()
    with running("dashboard", "--port", port, "--home", home):
        wait_for(lambda: answers(port))
        yield f"http://127.0.0.1:{port}"
    wait_for(lambda: not answers(port))  # the server dies with the command that started it
