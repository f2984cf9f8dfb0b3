import gzip
import threading

import pytest

from helpers import CATCH, wait_for
from ilish import IlishError

THREE = CATCH + "A,2001,10\nB,2001,30\nC,2001,80\n"


def counts(report):
    return report.ran, report.fresh, report.not_ready, report.failed


def statuses(workspace):
    return {item.stock: item for item in workspace.statuses()}


def configure(workspace, text):
    workspace.home.config_path.write_text(text)


def test_only_what_is_stale_is_fitted(workspace, load):
    load(THREE)
    load("stock,linf_cm\nD,50\n")
    assert "Run `ilish assess`" in statuses(workspace)["A"].reason
    assert counts(workspace.assess()) == (6, 0, 2, 0)
    found = statuses(workspace)
    assert [item.status for item in found.values()] == ["below_limit", "below_target", "healthy", "unknown"]
    assert "Load a catch." in found["D"].reason
    assert counts(workspace.assess()) == (0, 6, 2, 0)
    load(CATCH + "A,2002,50\n")
    assert [item.stale for item in workspace.statuses()] == [True, False, False, False]
    assert counts(workspace.assess()) == (2, 4, 2, 0)
    assert statuses(workspace)["A"].status == "healthy"
    workspace.undo()
    assert counts(workspace.assess()) == (0, 6, 2, 0)
    assert statuses(workspace)["A"].status == "below_limit"


def test_a_choice_of_stock_or_method_takes_what_feeds_it(workspace, load):
    load(THREE)
    assert counts(workspace.assess(stocks=["A"], methods=["double"])) == (2, 0, 0, 0)
    assert counts(workspace.assess(methods=["total"])) == (2, 1, 0, 0)
    assert counts(workspace.assess(stocks=["A"], methods=["double"], force=True)) == (1, 1, 0, 0)
    assert counts(workspace.assess(force=True)) == (6, 0, 0, 0)
    total, double = (workspace.result("B", name) for name in ("total", "double"))
    assert double.quantities["double"].median == 2 * total.quantities["spr"].median
    assert total.draws["file"].tolist() == total.draws["spr"][:3].tolist()
    with pytest.raises(IlishError, match=r"no stock 'Aa'\. Did you mean 'A'"):
        workspace.assess(stocks=["Aa"])


def test_results_do_not_depend_on_workers_or_order(workspace, load):
    load(THREE)
    workspace.assess(jobs=1)
    first = [item.quantities for item in workspace.statuses()]
    workspace.assess(jobs=3, force=True)
    workspace.assess(stocks=["B"], force=True)
    assert [item.quantities for item in workspace.statuses()] == first


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("raise", "ZeroDivisionError"),
        ("exit", "SystemExit"),
        ("segfault", "ended with code"),
        ("junk", "cannot hold"),
        ("hang", "stopped after 2 seconds"),
        ("hang_asking", "stopped after 2 seconds"),
    ],
)
def test_a_crash_costs_only_its_own_runs_and_the_last_good_status_stays(workspace, load, fault, words):
    load(THREE)
    workspace.assess(stocks=["A"])
    configure(workspace, f"assess.time_limit_seconds = 2\nstocks.A.fault = '{fault}'")
    report = workspace.assess(jobs=1)
    assert counts(report) == (4, 0, 1, 1)
    assert words in report.crashes[0].message
    found = statuses(workspace)
    assert (found["A"].status, found["A"].stale, found["C"].status) == ("below_limit", True, "healthy")
    assert "crashed" in found["A"].reason
    assert not any(
        b"V17" in gzip.decompress(path.read_bytes()) for path in workspace.home.snapshot.folder.rglob("*.gz")
    )


def test_a_crash_is_retried_a_bounded_number_of_times(workspace, load, tmp_path):
    load(CATCH + "A,2001,10\n")
    configure(workspace, f"assess.attempts = 2\ndefaults = {{ fault = 'raise', log = '{tmp_path / 'log'}' }}")
    assert [workspace.assess().failed for _ in range(3)] == [1, 1, 1]
    assert (tmp_path / "log").read_text().count("\n") == 2


def test_a_fit_whose_worker_is_killed_is_done_again(workspace, load, tmp_path):
    load(THREE)
    configure(workspace, f"stocks.B.dies_once = '{tmp_path / 'died'}'")
    assert counts(workspace.assess()) == (6, 0, 0, 0)
    assert (tmp_path / "died").exists()


def test_a_failed_check_or_a_refusal_is_no_crash_and_feeds_nothing(workspace, load):
    load(THREE)
    configure(workspace, "stocks.A.fault = 'fail'\nstocks.B.fault = 'refuse'\nstocks.C.fault = 'print'")
    assert counts(workspace.assess()) == (3, 0, 3, 0)
    assert [item.status for item in workspace.statuses()] == ["unknown", "unknown", "healthy"]
    assert "priors and catches conflict" in statuses(workspace)["B"].reason
    with pytest.raises(IlishError, match="total, which failed a check"):
        workspace.result("A", "double")


def test_a_scenario_runs_beside_the_base_and_lowers_the_grade(workspace, load):
    load(THREE)
    configure(workspace, "[scenarios.half]\nstocks = ['B', 'C']\nscale = 0.6")
    assert counts(workspace.assess()) == (10, 0, 0, 0)
    assert [item.grade for item in workspace.statuses()] == ["high", "medium", "high"]
    assert workspace.result("B", "total", "half").quantities["total"].estimate == 18


def test_standing_scenarios_come_with_the_run_and_lower_the_grade_alike(workspace, load):
    load(THREE)
    configure(workspace, "defaults.other_scales = [0.6, 0]")
    workspace.assess(methods=["total"])
    assert [item.grade for item in workspace.statuses()] == ["high", "medium", "high"]
    result = workspace.result("B", "total")
    assert result.scenarios["scale 0.6"].quantities["total"].estimate == 18
    assert result.scenarios["scale 0"].fault == "The priors and catches conflict."
    assert result.diagnostics["scenarios"] == 1


def test_data_that_arrive_during_a_fit_leave_the_stock_stale(workspace, load, tmp_path):
    load(CATCH + "A,2001,10\n")
    configure(workspace, f"defaults = {{ seconds = 1, log = '{tmp_path / 'log'}' }}")
    assessing = threading.Thread(target=workspace.assess)
    assessing.start()
    wait_for((tmp_path / "log").exists)
    load(CATCH + "A,2002,50\n")
    assessing.join()
    (found,) = workspace.statuses()
    assert (found.stale, found.quantities["total"]["estimate"]) == (True, 10)
    assert workspace.home.snapshot.index()["stocks"][0]["stale"]
    assert counts(workspace.assess()) == (2, 0, 0, 0)
