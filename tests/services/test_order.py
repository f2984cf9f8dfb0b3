"""What is fitted first, which reviews are made, and that neither changes the end."""

from dataclasses import asdict

import pytest

from helpers import CATCH, write
from ilish import Registry
from ilish_services import Workspace
from ilish_services.assessing import _queue, _saver
from ilish_services.views import Words
from ilish_services.views._older import read_page
from reviewed_toys import Bare, Costly, Quick, Reader, Splitter
from toys import Total

# B is between the limit and the target by too little for a high grade. D has no catch.
FOUR = CATCH + "A,2001,10\nB,2001,39.9\nC,2001,80\n"


def folder(tmp_path, *methods, name="home", settings="", data=FOUR):
    workspace = Workspace(tmp_path / name, Registry(methods))
    workspace.load(write(tmp_path / "catch.csv", data), write(tmp_path / "life.csv", "stock,linf_cm\nD,50\n"))
    workspace.home.config_path.write_text(settings)
    return workspace


def runs(workspace, outcome="fitted"):
    rows = workspace.runs().filter(outcome=outcome).select("stock", "method", "message").rows()
    return [(stock, method, "bare" if message else "whole") for stock, method, message in rows]


def told(workspace):
    return [{**asdict(item), "run_id": None} for item in workspace.statuses()]


@pytest.fixture
def taken(monkeypatch):
    """The jobs in the order in which they are handed out."""
    jobs, take = [], _queue.JobQueue.take

    def note(*arguments, **named):
        if job := take(*arguments, **named):
            jobs.append(f"{job.task.method.name} {job.task.stock}")
        return job

    monkeypatch.setattr(_queue.JobQueue, "take", note)
    return jobs


def test_the_cheapest_answer_comes_first_and_for_the_largest_catch_first(tmp_path, taken):
    workspace = folder(tmp_path, Total(), Quick())
    assert [(item.status, item.progress) for item in workspace.statuses()] == [("unknown", "waiting")] * 4
    workspace.assess(jobs=1)
    assert taken[:4] == ["quick C", "quick B", "quick A", "quick D"]
    assert {item.progress for item in workspace.statuses()} == {"complete"}


def test_a_stock_that_the_cheapest_does_not_answer_overtakes_larger_ones_that_it_did(tmp_path, taken):
    catches = CATCH + "".join(f"S{size},2001,{size}\n" for size in range(10, 22))
    settings = "stocks.S10.quick.fault = 'fail'\nmethods.total.seconds = 0.05"
    folder(tmp_path, Total(), Quick(), settings=settings, data=catches).assess(jobs=1)
    assert taken.index("total S10") < taken.index("total S14")


def test_answers_are_published_as_they_come_and_only_the_last_is_a_change(tmp_path, monkeypatch):
    monkeypatch.setattr(_saver, "_PUBLISH_SECONDS", 0)
    monkeypatch.setattr(_saver, "_SHARE", 1e9)
    workspace = folder(tmp_path, Total(), Quick(), settings="methods.total = { scale = 0.1, seconds = 0.1 }")
    seen = []

    def look(done, due):
        assert workspace.home.snapshot._is_whole()
        seen.append(workspace.home.snapshot.index()["stocks"][2]["progress"])

    workspace.assess(jobs=1, progress=look)
    assert list(dict.fromkeys(seen))[-2:] == ["first_answer", "complete"]
    assert [change["stock"] for change in workspace.changes()] == list("ABCD")


def test_a_review_is_made_only_where_it_can_move_a_grade_and_the_rest_come_when_asked(tmp_path):
    workspace = folder(tmp_path, Costly(), Bare(), settings="defaults.other_scales = [0.4]")
    report = workspace.assess()
    assert (report.ran, report.reviewed, report.unreviewed) == (6, 2, 1)
    assert {stock for stock, method, kind in runs(workspace) if (method, kind) == ("costly", "whole")} == {
        *"AC"
    }
    before = [(item.answers, item.grade, item.progress) for item in workspace.statuses()]
    assert [grade for _, grade, _ in before] == ["high", "medium", "medium", None]
    page = read_page(workspace.home.snapshot, workspace.home.snapshot.index()["stocks"][1])
    assert [fit["review"] for fit in page["assessments"]] == ["skipped", "done"]
    report = workspace.assess()
    assert (report.ran, report.fresh, report.unreviewed) == (0, 6, 1)
    report = workspace.assess(reviews="all")
    assert (report.ran, report.fresh, report.reviewed, report.unreviewed) == (1, 5, 1, 0)
    assert [(item.answers, item.grade, item.progress) for item in workspace.statuses()] == before


def test_a_skipped_review_is_made_when_the_whole_result_is_asked_for_and_both_runs_reproduce(tmp_path):
    workspace = folder(tmp_path, Costly(), settings="defaults.other_scales = [0.4]")
    workspace.assess(stocks=["B"])
    workspace.release("B", "a scientist")
    assert list(workspace.result("B", "costly").scenarios) == ["scale 0.4"]
    assert runs(workspace) == [("B", "costly", "bare"), ("B", "costly", "whole")]
    assert not workspace.statuses()[1].provisional
    assert [workspace.reproduce(run).identical for run in (1, 2)] == [True, True]


def test_a_method_that_takes_a_result_gets_it_reviewed_unless_it_says_otherwise(tmp_path):
    workspace = folder(tmp_path, Costly(), Bare(), Reader())
    workspace.assess(stocks=["B"], reviews="none")
    assert [workspace.result("B", name).diagnostics["saw_review"] for name in ("bare", "reader")] == [0, 1]


def test_the_end_depends_on_neither_order_nor_workers_nor_pauses(tmp_path, monkeypatch):
    methods = Costly(), Quick(), Bare(), Total()
    settings = "defaults.other_scales = [0.4]\nstocks.C = { quick.fault = 'fail', total.fault = 'fail' }"
    at_once, by_parts = (folder(tmp_path, *methods, name=name, settings=settings) for name in "ab")
    at_once.assess(jobs=2)
    monkeypatch.setattr(_queue, "_STOCKS_PER_READ", 1)
    by_parts.assess(stocks=["A"], methods=["total"], jobs=1)
    by_parts.assess(reviews="none", jobs=1)
    assert by_parts.statuses()[2].waiting_for == ["costly"]
    by_parts.assess(jobs=1)
    assert told(by_parts) == told(at_once)
    assert sorted(runs(by_parts)) == sorted(runs(at_once))


def test_a_review_that_crashes_keeps_the_answer_but_not_a_high_grade(tmp_path):
    workspace = folder(tmp_path, Costly(), settings="assess.attempts = 2\nstocks.C.review_crashes = true")
    for is_new in (True, True, False):
        report = workspace.assess()
        assert [(crash.stock, crash.is_new) for crash in report.crashes] == [("C", is_new)]
    found = workspace.statuses()[2]
    assert (found.status, found.grade, found.progress) == ("healthy", "medium", "complete")
    assert "review of costly crashed" in found.reason


@pytest.mark.parametrize("stocks", [[], ["A"]])
def test_a_member_waits_for_its_groups_run_whatever_their_sizes(tmp_path, monkeypatch, stocks):
    monkeypatch.setattr(_queue, "_STOCKS_PER_READ", 1)
    workspace = folder(tmp_path, Splitter(), data=CATCH + "G,2001,5\nC,2001,80\n")
    workspace.load(write(tmp_path / "groups.csv", "stock,member\nG,A\nG,B\n"))
    trips = "trip_id,date,gear,effort,species,catch_kg\n1,2001-01-15,net,1,A,5\n2,2001-01-16,net,1,B,5\n"
    assert workspace.load(write(tmp_path / "logbook.csv", trips)).ok
    workspace.assess(stocks=stocks, jobs=1)
    assert workspace.result("A", "splitter").quantities["groups"].estimate == 1
    assert workspace.reproduce(workspace.runs("A")["run_id"][0]).identical


@pytest.mark.parametrize("language", ["en", "bn"])
def test_the_report_tells_a_waiting_stock_from_an_unknown_one_and_marks_a_first_answer(tmp_path, language):
    workspace, words = folder(tmp_path, Costly()), Words(language)
    workspace.assess(stocks=["B", "C", "D"], reviews="none")
    keys = (
        "sentence.waiting",
        "sentence.unknown",
        "sentence.first_answer",
        "review.skipped",
        "review.waiting",
    )
    said = {}
    for stock in "ABCD":
        workspace.report(tmp_path / "report.html", stock, language)
        text = (tmp_path / "report.html").read_text(encoding="utf-8")
        said[stock] = [key for key in keys if words(key) in text]
    assert said == {
        "A": ["sentence.waiting"],
        "B": ["review.skipped"],
        "C": ["sentence.first_answer", "review.waiting"],
        "D": ["sentence.unknown"],
    }
