from pathlib import Path

import pytest

from helpers import CATCH, LENGTHS, LOGBOOK, counts, messages
from ilish import IlishError


def rest_of(report):
    (path,) = report.rest_files
    return Path(path).read_text(encoding="utf-8-sig")


def test_good_rows_load_and_the_rest_can_be_corrected_and_loaded(workspace, load):
    report = load("Species;Year;Catch (MT)\nA;2001;1,5\nA;2002;lots\n=B;2003;-9\n", partial=True)
    assert (report.outcome, counts(report)) == ("loaded", (1, 0, 2))
    rest = rest_of(report)
    assert "Row 3, Catch (MT): This is not a number" in rest
    assert "\n'=B,2003,-9" in rest
    assert load(rest).outcome == "rejected"
    assert counts(load(rest.replace("lots", "2").replace("-9", "3"))) == (2, 0, 0)
    assert workspace.export("catch").rows() == [("=B", 2003, 3), ("A", 2001, 1.5), ("A", 2002, 2)]


def test_corrected_fish_add_to_their_bin_and_only_once(workspace, load):
    fish = "stock,date,Length (mm)\n" + "A,2020-01-15,220\n" * 2 + "A,2020-01-15,22O\nA,2020-01-51,220\n"
    rest = rest_of(load(fish, partial=True))
    assert "write length_cm in the unit of its header" in rest
    second = load(rest.replace("22O", "22"), partial=True)
    assert (counts(second), messages(second, "warning")) == ((1, 0, 1), "")
    last = rest_of(second).replace("01-51", "01-15")
    for text in (last, last + "\n"):
        load(text)
        assert workspace.export("lengths").select("length_cm", "count").rows() == [(22, 1)] * 4
    with pytest.raises(IlishError, match="Undo it first"):
        workspace.undo(1)
    for left in (4, 3, 2, 0):
        workspace.undo()
        assert workspace.export("lengths").height == left


def test_neither_of_two_values_for_one_year_is_chosen(workspace, load):
    assert counts(load(CATCH + "A,2001,1\nA,2002,2\nA,2001,3\n", partial=True)) == (1, 0, 2)
    assert workspace.export("catch")["year"].to_list() == [2002]


@pytest.mark.parametrize(
    "text", [LOGBOOK + "T1,2020-01-02,V1,net,n,3,A,8\n" * 2, CATCH + "A,2001,1\nA,2002,1,234\n"]
)
def test_a_rest_that_nobody_corrected_is_refused_again(load, text):
    assert load(rest_of(load(text, partial=True))).outcome == "rejected"


def test_a_sample_in_other_bins_is_set_aside_whole(workspace, load):
    load(LENGTHS + "A,2020-01-15,t,10,1,3\nA,2020-01-15,t,11,1,4\n")
    text = LENGTHS + "A,2020-01-15,t,10,2,7\nA,2020-01-15,t,12,2,1\nA,2020-02-15,t,10,2,5\n"
    assert counts(load(text, partial=True)) == (1, 0, 2)
    assert workspace.export("lengths")["count"].to_list() == [3, 4, 5]


@pytest.mark.parametrize("text", [CATCH + "A,2001,x\n", LENGTHS + "A,03/04/2020,t,9,1,1\n"])
def test_a_file_with_no_good_row_is_rejected_whole(workspace, load, text):
    assert load(text, partial=True).outcome == "rejected"
    assert workspace.loads().is_empty()
