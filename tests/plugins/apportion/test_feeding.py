"""A group's split reaches its members' assessments with no further command."""

import pytest

from helpers import LOGBOOK, ilish_json, write
from ilish import Registry
from ilish_plugins.apportion import Apportion
from ilish_plugins.cpue import Cpue
from ilish_services import Workspace
from mixed_catches import GROUP, mixed_catches
from toys import CatchSum

FIRST = "Croaker 0"


@pytest.fixture
def folder(tmp_path):
    for name, rows in mixed_catches(0, years=10, visits=8).tables.items():
        write(tmp_path / "files" / f"{name}.csv", rows.write_csv())
    return tmp_path / "files"


def test_members_are_fed_and_a_trip_refits_only_what_it_touches(folder, tmp_path):
    workspace = Workspace(registry=Registry([Apportion(), Cpue(), CatchSum()]))
    workspace.load(folder)
    assert workspace.assess(stocks=[FIRST], jobs=1).failed == 0
    own, fed = (workspace.result(FIRST, method) for method in ("apportion", "catch_sum"))
    total = fed.quantities["total"]
    assert total.estimate == pytest.approx(sum(row["estimate"] for row in own.series["catch"]))
    assert total.q10 < 0.98 * total.estimate  # the method itself has next to no error
    with pytest.raises(Exception, match="logged under a group"):
        workspace.result(FIRST, "cpue")
    run_id = workspace.runs().filter(stock=FIRST, method="catch_sum")["run_id"][0]
    assert workspace.reproduce(run_id).identical

    workspace.assess(jobs=1)
    workspace.load(write(tmp_path / "crabs.csv", LOGBOOK + "x,2025-03-01,v1,Pots,Bay,1,Crab,5\n"))
    assert workspace.assess(jobs=1).ran == 0
    workspace.load(write(tmp_path / "more.csv", LOGBOOK + f"y,2025-03-01,v1,Trawl,Bay,1,{FIRST},500\n"))
    assert workspace.assess(jobs=1).ran > 0
    assert workspace.result(FIRST, "catch_sum").quantities["total"].estimate > total.estimate


def test_a_folder_gives_a_member_its_part(folder):
    whole, own = (ilish_json("run", "apportion", folder, "--stock", name) for name in (GROUP, FIRST))
    (listed,) = (row for row in whole["tables"]["members"] if row["member"] == FIRST)
    assert own["series"]["catch"][-1]["estimate"] == pytest.approx(listed["catch_t"])
    assert own["simulated"]
