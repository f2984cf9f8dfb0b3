"""Catches that come by month or district, and days with more than one sample."""

import pytest

from helpers import CATCH, LENGTHS, messages, write
from ilish_warehouse import ReadOptions, StockReader, read_catalogue, read_folder

MONTHS = "Species,Year,Month,Catch (t)\n"
SITE = "Date,{},Species,TL (cm)\n2022-03-14,{},A,21\n2022-03-14,{},A,23\n"


def months(year, last=12):
    return "".join(f"A,{year},{month},0.1\n" for month in range(1, last + 1))


def tonnes(workspace):
    return workspace.export("catch")["catch_t"].to_list()


def test_each_months_file_adds_to_its_year_and_can_be_corrected_or_undone(workspace, load):
    load(MONTHS + "A,2021,Jan,1\n")
    load(MONTHS + "A,2021,2,20\n")
    assert tonnes(workspace) == [21]
    assert load(MONTHS + "A,2021,1,3\nA,2021,3,100\n").superseded == 1
    assert tonnes(workspace) == [123]
    workspace.undo(2)
    assert workspace.export("catch", parts=True).select("month", "catch_t").rows() == [("1", 3), ("3", 100)]
    workspace.undo(3)
    assert tonnes(workspace) == [1]


def test_a_years_total_and_its_parts_never_both_count(workspace, load):
    load(MONTHS + "A,2021,1,1\nA,2021,2,2\n")
    load(CATCH + "A,2021,30\n")
    assert tonnes(workspace) == [30]
    assert "Load 2 has 30 t of A in 2021" in messages(load(MONTHS + "A,2021,3,4\n"), "error")
    load("Species,Year,District,Catch (t)\nA,2021,x,11\nA,2021,y,20\n")
    assert tonnes(workspace) == [31]
    workspace.undo(2)  # the months come back, and the later districts still stand in their place
    assert tonnes(workspace) == [31]


def test_methods_do_not_take_part_of_a_year_for_the_whole(workspace, load, tmp_path):
    def given():
        with workspace.home.warehouse.connect() as db:
            catalogue = read_catalogue(db)
            inputs = catalogue.stocks["A"].inputs
            rows = StockReader(catalogue.as_of).read(db, [inputs], ["catch"])["A"].select(["catch"])["catch"]
        return rows["catch_t"].to_list(), inputs.fingerprints["catch"]

    text = MONTHS + months(2020) + months(2021, 3)
    assert "Some months of 2021 have no row for A. Methods leave" in messages(load(text), "warning")
    catches, fingerprint = given()
    assert (tonnes(workspace), catches) == ([1.2, 0.3], [1.2, None])
    write(tmp_path / "run" / "catch.csv", text)
    assert read_folder(tmp_path / "run", ["catch"], ReadOptions())[0]["catch"]["catch_t"].to_list() == catches
    load(MONTHS + months(2021))
    assert (given()[0], given()[1] != fingerprint) == ([1.2, 1.2], True)


def test_rows_that_nothing_tells_apart_add_up_only_when_asked(workspace, load):
    text = CATCH + "A,2001,1\nA,2001,2\n"
    assert "--add-up" in messages(load(text), "error")
    load(text, options=ReadOptions(add_up=True))
    assert tonnes(workspace) == [3]


@pytest.mark.parametrize("is_from_the_first_release", [False, True])
def test_a_second_site_adds_and_the_same_site_corrects(workspace, load, is_from_the_first_release):
    load(SITE.format("Site", "North", "North"))
    if is_from_the_first_release:
        with workspace.home.warehouse.connect() as db:
            db.execute("UPDATE lengths_records SET part = NULL, split = NULL")
    assert messages(load(SITE.format("Site", "South", "South")), "warning") == ""
    assert load(SITE.format("Site", "North", "NORTH")).unchanged == 1
    assert workspace.export("lengths")["count"].sum() == 4


def test_another_value_under_an_unknown_header_is_asked_about(workspace, load):
    load(SITE.format("Mouza", "North", "North"))
    (question,) = load(second := SITE.format("Mouza", "South", "South")).questions
    load(second, options=ReadOptions(**question.likely_answer))
    assert workspace.export("lengths")["count"].sum() == 4


def test_odd_bins_and_types_are_announced_at_load(load):
    sample = "".join(f"A,2020-01-15,net,{length},5,100\n" for length in range(10, 40, 5))
    assert "A: 2 of 602 fish are in bins off the grid of 5 cm: 52-57 cm" in messages(
        load(LENGTHS + sample + "A,2020-01-15,net,52,5,2\n"), "warning"
    )
    mixed = "Species,Date,TL (cm),FL (cm)\nB,2020-01-15,20,\nB,2020-01-15,,21\n"
    assert "B: The samples mix fork and total lengths" in messages(load(mixed), "warning")


@pytest.mark.parametrize(
    ("columns", "values", "words"),
    [
        ("linf_cm,l50_cm,l95_cm", "50,40,58", "l95_cm = 58 is not below linf_cm = 50"),
        ("growth_k,m", "0.05,1.4", "make M/K 28"),
        ("linf_cm,lw_a,lw_b", "50,0.00001,3", "Is it for grams and cm?"),
        ("lw_a,lw_b", "3,0.01", "Are a and b swapped?"),
        ("linf_cm,linf_cm_cv", "50,10", "Is it in percent?"),
    ],
)
def test_an_implausible_life_history_loads_with_a_warning(load, columns, values, words):
    report = load(f"stock,{columns}\nA,{values}\n")
    assert (report.outcome, words in messages(report, "warning")) == ("loaded", True)
