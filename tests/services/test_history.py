import pytest

import toys
from helpers import CATCH, ilish, ilish_json, write
from ilish import IlishError, Registry
from ilish_services import Workspace
from ilish_services.publishing._changes import in_words

OTHER_ANSWER = '{"answers": {"b_bmsy": {"status": "healthy"}}}'


def causes(change):
    return [(cause["method"], cause["kind"], cause["names"]) for cause in change["causes"]]


@pytest.fixture
def assessed(workspace, load):
    load(CATCH + "A,2001,10\nB,2001,50\n")
    workspace.assess()
    return workspace


def test_a_change_names_its_stock_its_move_and_its_cause(assessed, load):
    load(CATCH + "A,2002,20\n")
    assessed.assess()
    write(assessed.home.config_path, "stocks.B.scale = 2")
    assessed.assess()
    *first, data, settings = assessed.changes()
    assert [change["previous_status"] for change in first] == [None, None]
    assert (data["stock"], data["previous_status"], data["status"]) == ("A", "below_limit", "below_target")
    assert causes(data) == [("total", "data", ["catch"])]
    assert "total by total went from 10 to 30. Cause: new or corrected data (catch)" in in_words(data)
    assert (settings["stock"], causes(settings)) == ("B", [("total", "settings", ["scale"])])
    assert [change["stock"] for change in assessed.home.snapshot.index()["changes"]] == ["A", "B"]


def test_small_moves_are_reported_once_they_add_up(assessed, load):
    for year in (2002, 2003):
        assert len(assessed.changes()) == 2
        load(CATCH + f"B,{year},1.5\n")
        assessed.assess()
    assert assessed.changes()[-1]["moves"][-1]["after"] == 53


def test_an_upstream_result_is_traced_to_its_own_cause_and_a_version_is_named(load):
    def methods(final):
        return Workspace(registry=Registry([toys.Total(), final]))

    load(CATCH + "A,2001,10\n")
    methods(toys.Judge()).assess()
    load(CATCH + "A,2002,5\n")
    methods(toys.Judge()).assess()
    workspace = methods(toys.NewJudge())
    workspace.assess()
    _, upstream, version = workspace.changes()
    assert causes(upstream) == [("judge", "upstream", ["total"]), ("total", "data", ["catch"])]
    assert causes(version) == [("judge", "version", ["2"])]


def test_a_released_status_stays_beside_later_provisional_ones(assessed, load):
    assert not assessed.release("A", "The office", "Checked").provisional
    assessed.assess(force=True)
    assert [item.provisional for item in assessed.statuses()] == [False, True]
    load(CATCH + "A,2002,60\n")
    with pytest.raises(IlishError, match="out of date"):
        assessed.release("A", "The office")
    assessed.assess()
    status = assessed.statuses()[0]
    assert (status.status, status.provisional) == ("healthy", True)
    assert (status.released["status"], status.released["note"]) == ("below_limit", "Checked")
    with pytest.raises(IlishError, match="have changed since"):
        assessed.release(assessed.runs("A", "total")["run_id"][0], "The office")
    assert assessed.release(status.run_id, "The office").released["status"] == "healthy"


def test_a_release_no_longer_holds_when_an_answer_moves_under_the_same_leading_run(assessed):
    assessed.release("A", "The office")
    with assessed.home.warehouse.connect() as db:
        db.execute("""UPDATE releases SET status = json_merge_patch(status, ?)""", [OTHER_ANSWER])
    assert assessed.statuses()[0].provisional


def test_a_failed_fit_or_a_blank_name_cannot_be_released(assessed):
    with pytest.raises(IlishError, match="needs the name"):
        assessed.release("A", " ")
    write(assessed.home.config_path, "defaults.fault = 'fail'")
    assessed.assess()
    with pytest.raises(IlishError, match="no status to release"):
        assessed.release("A", "The office")


def test_a_past_run_shows_its_data_and_is_reproduced_after_all_has_changed(assessed, load):
    run = assessed.runs("A", "double")["run_id"][0]
    load(CATCH + "A,2001,70\n")
    assessed.undo(1)
    write(assessed.home.config_path, "seed = 5\ndefaults.scale = 3")
    assessed.assess()
    assessed.prune(0)
    assert assessed.export("catch", run=assessed.runs("A", "total")["run_id"][0]).rows() == [("A", 2001, 10)]
    assert assessed.export("catch", as_of=1).height == 2
    found = assessed.reproduce(run)
    assert (found.identical, found.compared) == (True, 1)


def test_a_run_that_gives_another_answer_is_not_reproduced(load):
    load(CATCH + "A,2001,10\n")
    Workspace(registry=Registry([toys.Total(), toys.Judge()])).assess()
    found = Workspace(registry=Registry([toys.Total(), toys.NewJudge()])).reproduce(2)
    assert (found.identical, found.differences[0]["quantity"]) == (False, "spr")
    assert found.notes == ["judge was version 1, and is now 2."]


def test_pruning_spares_present_and_released_runs_and_a_pruned_run_is_refitted_if_it_returns(assessed, load):
    assessed.release("B", "The office")
    load(CATCH + "A,2002,1\nB,2002,1\n")
    assessed.assess()
    assert (assessed.prune(), assessed.prune(0)) == (0, 3)
    kept = assessed.runs().filter(pruned=False)
    assert (kept.height, kept["released"].sum()) == (5, 1)
    assessed.undo()
    assert assessed.assess().ran == 3
    assert len(assessed.result("B", "total").draws["spr"]) == 200


def test_results_come_as_frames(assessed):
    assert assessed.status_table().select("stock", "status").rows() == [
        ("A", "below_limit"),
        ("B", "healthy"),
    ]
    assert assessed.quantities().filter(quantity="total")["estimate"].to_list() == [10, 50]
    assert assessed.coverage().rows() == [("A", "catch", 2001, "", 1, 10), ("B", "catch", 2001, "", 1, 50)]


def test_the_commands(toys_installed, load):
    load(CATCH + "A,2001,10\n")
    ilish("assess", "--method", "total")
    (run,) = ilish_json("runs", "--method", "total")
    assert "released as below_limit" in ilish("release", "A", "--by", "The office", "--note", "Seen").stdout
    assert "is reproduced" in ilish("reproduce", run["key"][:12]).stdout
    assert ilish("export", "catch", "--run", run["run_id"]).stdout == CATCH + "A,2001,10\n"
    assert "first assessed as below limit" in ilish("changes").stdout
    assert "no run 99" in ilish("runs", 99, code=1).stderr
