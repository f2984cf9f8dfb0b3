"""Real processes are killed, starved of disk and run side by side."""

import os
import random
import resource
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

from helpers import (
    CATCH,
    ILISH,
    LOGBOOK,
    ROOT,
    answers,
    free_port,
    ilish,
    ilish_json,
    install_entry_point,
    wait_for,
    write,
)
from ilish import IlishError, Registry
from ilish_services import Workspace
from toys import Double, Total

STOCKS = "".join(f"S{number},2001,{10 * number + 5}\n" for number in range(6))
# The commands' own code, with the toy methods alone so that a round is short.
ROUND = """
import sys, toys
from ilish import Registry
from ilish_services import Workspace
workspace = Workspace(registry=Registry(toys.ilish_methods()))
print("started", flush=True)
workspace.load(sys.argv[1])
print("loaded", flush=True)
workspace.assess()
"""


def toy_workspace(folder):
    return Workspace(folder, Registry([Double(), Total()]))


def numbers(workspace):
    return workspace.quantities().drop("run_id")


def fits(path):
    return [line.split("\t") for line in path.read_text().splitlines()] if path.exists() else []


def test_twenty_kills_lose_no_committed_load_and_change_no_result(workspace, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"))
    rng, calm = random.Random(7), toy_workspace(tmp_path / "calm")
    files = [
        write(tmp_path / f"{year}.csv", CATCH + STOCKS.replace("2001", str(year)))
        for year in range(2001, 2021)
    ]
    for year, path in enumerate(files, 2001):
        with subprocess.Popen([sys.executable, "-c", ROUND, path], stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            time.sleep(
                2.5 * rng.random() ** 2
            )  # early moments fall in the load, and late ones in the publication
            process.kill()
            committed = b"loaded" in process.stdout.read()
        assert workspace.export("catch").filter(year=year).height in ([6] if committed else [0, 6])
        for entry in (workspace.home.snapshot.index() or {"stocks": []})["stocks"]:
            for item in workspace.home.snapshot.part(entry["page"])["assessments"]:
                assert "result" not in item or workspace.home.snapshot.part(item["result"])["quantities"]
    for each in (workspace, calm):
        each.load(*files)
        assert each.assess().failed == 0
    assert numbers(workspace).equals(numbers(calm))


@contextmanager
def cluster(tmp_path):
    """A scheduler and two workers on this machine. The workers know of no working folder."""
    port, dask = free_port(), [sys.executable, "-m", "dask"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "tests"), "ILISH_HOME": str(tmp_path / "nowhere")}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                [*dask, *arguments, *local], env=environment, cwd=tmp_path, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", str(port))
        wait_for(lambda: answers(port))
        address = f"tcp://127.0.0.1:{port}"
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2)
        yield address, workers, scheduler


def test_one_worker_two_and_a_cluster_agree_even_when_workers_are_killed(workspace, load, tmp_path):
    load(CATCH + STOCKS)
    workspace.assess(jobs=1)
    alone, log = numbers(workspace), tmp_path / "fits"
    write(workspace.home.config_path, f"defaults.dies_once = '{tmp_path / 'died'}'")
    assert workspace.assess(jobs=2).ran == 12
    assert ((tmp_path / "died").exists(), numbers(workspace).equals(alone)) == (True, True)
    write(workspace.home.config_path, f"defaults = {{ seconds = 0.3, log = '{log}' }}")
    with cluster(tmp_path) as (address, workers, _):

        def kill_one(done, due):
            if len({process for _, process in fits(log)}) == 2 or done > 4:
                workers[0].kill()

        report = workspace.assess(cluster=address, progress=kill_one)
        assert (report.ran, report.failed, workers[0].wait()) == (12, 0, -signal.SIGKILL)
    assert numbers(workspace).equals(alone)
    assert not (tmp_path / "nowhere").exists()


@pytest.mark.parametrize("lost", ["last worker", "Dask scheduler"])
def test_losing_the_cluster_ends_the_assessment_and_frees_its_lock(
    workspace, load, tmp_path, monkeypatch, lost
):
    load(CATCH + STOCKS)
    write(workspace.home.config_path, "defaults.seconds = 0.3")
    with cluster(tmp_path) as (address, workers, scheduler):

        def kill(done, due):
            monkeypatch.setattr("ilish_services.workers._executors._WORKERLESS_SECONDS", 2)
            for process in (workers if lost == "last worker" else [scheduler]) if done else ():
                process.kill()

        with pytest.raises(IlishError, match=lost):
            workspace.assess(cluster=address, jobs=1, progress=kill)
    assert workspace.home.snapshot.index()["waiting"] == 0
    report = workspace.assess()
    assert (report.fresh > 0, report.fresh + report.ran) == (True, 12)
    assert "crashed" not in workspace.runs()["outcome"]


def test_a_plugin_that_stops_importing_leaves_its_last_status_marked_stale(load, tmp_path, monkeypatch):
    install_entry_point(tmp_path / "site", "flaky", "flaky")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path / "site"), str(ROOT / "tests")]))
    plugin = write(tmp_path / "site" / "flaky.py", "from toys import ilish_methods")
    load(CATCH + "A,2001,10\n")
    write(tmp_path / "home" / "ilish.toml", "defaults.scale = 5")
    ilish("assess")
    write(plugin, "import a_module_that_is_gone")
    assert ilish_json("assess", code=1)["failed"] == 2
    (status,) = ilish_json("status")
    assert (status["status"], status["stale"], "does not load" in status["reason"]) == ("healthy", True, True)
    assert "a_module_that_is_gone" in ilish("doctor", code=1).stdout
    write(plugin, "from toys import ilish_methods  # mended")
    assert (ilish_json("assess")["ran"], ilish_json("status")[0]["stale"]) == (0, False)


FOLLOWER = """
import os, stat, time
from ilish_services.workers._child import end_with_parent
end_with_parent()
print(stat.S_ISFIFO(os.fstat(0).st_mode), flush=True)
time.sleep(600)
"""


def test_a_child_watches_its_parents_pipe_apart_from_standard_input():
    """On Windows, numpy's import would hang on a standard input that a thread is reading."""
    command = [sys.executable, "-c", FOLLOWER]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline().strip() == b"False"
        child.stdin.close()
        assert child.wait(60) == 0


@pytest.mark.parametrize("rows", [2_000, 150_000])
def test_a_full_disk_loses_nothing_and_says_so(workspace, load, tmp_path, rows):
    load(CATCH + "A,2001,10\n")
    trips = "".join(f"T{trip},2020-01-02,V{trip},net,n,3,A,{trip % 97}\n" for trip in range(rows))
    path = write(tmp_path / "big.csv", LOGBOOK + trips)

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    done = subprocess.run([*ILISH, "load", path], preexec_fn=fill_disk, capture_output=True, text=True)
    assert (done.returncode, "The disk is full" in done.stderr, "Traceback" in done.stderr) == (
        1,
        True,
        False,
    )
    assert (workspace.export("catch").height, workspace.export("logbook").height) == (1, 0)
    assert workspace.load(path).files[0].added == rows
