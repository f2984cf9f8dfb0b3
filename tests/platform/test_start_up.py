"""What a start costs: kernels compile once, wherever ilish is installed, and quick commands load none."""

import json
import os
import struct
import subprocess
import sys

import pytest

from helpers import CATCH, ilish, write

KERNEL = """
from ilish.compiled import inline, kernel
from tiny.equation import grow

_grow = inline(grow)

@kernel("float64(float64)")
def grown(x):
    return _grow(x)
"""
START = """
from numba.core import event

with event.install_recorder("numba:compile") as compiles:
    from tiny.kernels import grown
    print(grown(2.0), "compiled" if compiles.buffer else "cached")
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A plugin's folder with one kernel, which inlines an equation from another file."""
    folder = tmp_path / "site" / "tiny"
    write(folder / "kernels.py", KERNEL)
    write(folder / "equation.py", "def grow(x):\n    return 3 * x\n")
    monkeypatch.setenv("PYTHONPATH", str(folder.parent), prepend=os.pathsep)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "user"))
    return folder


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)


def start():
    return python("-c", START).stdout.strip()


def make_read_only(folder):
    """File modes do not bind root, but nobody can write inside a plain file."""
    write(folder / "__pycache__", "")


def test_a_second_start_compiles_nothing_until_an_inlined_equation_changes(package):
    assert [start(), start()] == ["6.0 compiled", "6.0 cached"]
    write(package / "equation.py", "def grow(x):\n    return 10 * x\n")
    assert start() == "20.0 compiled"


def test_a_read_only_install_keeps_its_kernels_in_the_users_cache(package, tmp_path):
    make_read_only(package)
    assert [start(), start()] == ["6.0 compiled", "6.0 cached"]
    assert list((tmp_path / "user").rglob("*.nbc"))


def test_an_account_with_no_home_keeps_them_in_the_folder_that_it_names(package, tmp_path, monkeypatch):
    make_read_only(package)
    write(tmp_path / "user", "")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    assert [start(), start()] == ["6.0 compiled", "6.0 cached"]


def test_with_no_writable_home_they_are_kept_in_a_private_temporary_folder_or_not_at_all(
    package, tmp_path, monkeypatch
):
    make_read_only(package)
    write(tmp_path / "user", "")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    assert [start(), start()] == ["6.0 compiled", "6.0 cached"]
    (folder,) = tmp_path.glob("ilish-kernels*")
    folder.chmod(0o777)
    assert start() == "6.0 compiled"


def test_an_emptied_or_damaged_cache_file_is_compiled_anew(package):
    start()
    (index,), (code,) = package.rglob("*.nbi"), package.rglob("*.nbc")
    index.write_bytes(b"")
    assert start() == "6.0 compiled"
    # Machine code that still loads, and multiplies by 5.
    three, five = struct.pack("d", 3), struct.pack("d", 5)
    assert three in code.read_bytes()
    code.write_bytes(code.read_bytes().replace(three, five))
    assert [start(), start()] == ["6.0 compiled", "6.0 cached"]


SHARING = """
import sys
from numba.core import event
from ilish._turns import sharing_compilation

with event.install_recorder("numba:compile") as compiles, sharing_compilation():
    from tiny import kernels
    print("imported", flush=True)
    if sys.argv[1:]:
        print(kernels.grown(2))
print(kernels.grown(2.0), "compiled" if compiles.buffer else "cached")
"""
HOLDING = (
    "import sys, time, filelock; lock = filelock.FileLock(sys.argv[1]); lock.acquire();"
    "print(flush=True); time.sleep(99)"
)


def started(*arguments):
    return subprocess.Popen([sys.executable, "-c", *arguments], stdout=subprocess.PIPE, text=True)


def test_processes_that_start_together_compile_a_kernel_once(package):
    both = [started(SHARING), started(SHARING)]
    assert sorted(one.communicate()[0].split()[-1] for one in both) == ["cached", "compiled"]


def test_a_kernel_that_another_process_holds_is_passed_over_and_its_death_frees_it(package):
    start()
    (index,) = package.rglob("*.nbi")
    index.unlink()
    with started(HOLDING, index.with_suffix(".lock")) as holder:
        holder.stdout.readline()
        with started(SHARING, "and calls it at once") as waiter:
            assert waiter.stdout.readline() == "imported\n"
            assert not index.exists()
            holder.kill()
            assert waiter.stdout.read().split() == ["6.0", "6.0", "compiled"]


def test_status_reads_a_fitted_stock_without_importing_numba(tmp_path):
    """tests/services/test_cli.py holds `--help`, and `status` on an empty folder, to the same."""
    catches = "".join(f"A,{year},{100 + year % 7}\n" for year in range(2001, 2021))
    ilish("load", write(tmp_path / "catch.csv", CATCH + catches))
    write(tmp_path / "home" / "ilish.toml", "stocks.A.life_history.resilience = 'medium'")
    ilish("assess", "--method", "cmsy", "--jobs", 1)
    done = python("-X", "importtime", "-m", "ilish_services", "status", "--json")
    assert "cmsy only restates a default prior" in json.loads(done.stdout)[0]["reason"]
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "duckdb" in imported
    assert "numba" not in imported
