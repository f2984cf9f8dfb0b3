"""The tables fleet and activity, and indices by month."""

import duckdb
import pytest

from helpers import CATCH, LENGTHS, exported, messages, write
from ilish import IlishError
from ilish_warehouse import ReadOptions, _database, read_folder

FLEET = "area,gear,year,month,boats,fishing_days\n"
ACTIVITY = "area,gear,date,boats_seen,boats_out\n"
MONTHLY = "stock,index,year,month,value\n"


def read(folder, name, text, wanted=None):
    write(folder / f"{name}.csv", text)
    return read_folder(folder, [wanted or name], ReadOptions())[0][wanted or name]


@pytest.mark.parametrize(
    "text",
    [
        FLEET + "East,net,2021,3,120,26\n",
        "Zone;Gear type;Year;Month;No. of boats;Active days\nEast;net;2021;March;120;26\n",
        "Month,Landing centre,Gear,Number of vessels,Fishing days\nMar-2021,East,net,120,26\n",
        "District,Gear,Fiscal year,Month,Fleet size,Days\nEast,net,2020-21,Mar,120,26\n",
        "এলাকা,জাল,সাল,মাস,নৌকার সংখ্যা,মাছ ধরার দিন\nEast,net,২০২১,মার্চ,১২০,২৬\n",
        "Frame survey\n\n" + FLEET + "East,net,2021,3,120,26\nTotal,,,,120,\n",
    ],
)
def test_a_fleet_is_told_by_its_headers(tmp_path, text):
    assert read(tmp_path, "fleet", text)[:, :6].rows() == [("East", "net", 2021, 3, 120, 26)]


@pytest.mark.parametrize(
    "text",
    [
        ACTIVITY + "East,net,2021-03-24,7,5\n",
        "Date,Landing site,Gear,Boats examined,Active boats\n24/03/2021,East,net,7,5\n",
        "Date,Area,Gear,Total boats,Boats at sea\n24 Mar 2021,East,net,7,5\n",
        "Year,Month,Day,Area,Gear,Boat No,Days asked,Days fished\n2021,3,24,East,net,31,7,5\n",
    ],
)
def test_activity_is_told_by_its_headers(tmp_path, text):
    ((area, gear, day, seen, out),) = read(tmp_path, "activity", text)[:, :5].rows()
    assert (area, gear, str(day), seen, out) == ("East", "net", "2021-03-24", 7, 5)


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("fleet", FLEET + "A,net,2021,13,10,20\n", "not a month"),
        ("fleet", FLEET + "A,net,2021,2.5,10,20\n", "not a month"),
        ("fleet", FLEET + "A,net,2021,,10,20\n", "It is blank"),
        ("fleet", FLEET + "A,net,2021,2,10,29\n", "The month has fewer days"),
        ("fleet", FLEET + "A,net,2021,2,-10,20\n", "cannot be negative"),
        ("fleet", FLEET + "A,net,2021,2,10,20\nA,net,2021,Feb,12,20\n", "has the same area"),
        ("fleet", "area,gear,year,month,boats\nA,net,2021,2,10\n", "lacks 'fishing_days'"),
        ("fleet", "area,gear,year,boats,fishing_days\nA,net,2021,10,200\n", "lacks 'month'"),
        ("activity", ACTIVITY + "A,net,2021-02-03,10,11\n", "More boats were out than were seen"),
        ("activity", ACTIVITY + "A,net,2021-02-03,10,-1\n", "cannot be negative"),
        ("index", MONTHLY + "A,i,2021,0,1\n", "not a month"),
    ],
)
def test_impossible_rows_are_refused_with_the_reason(load, tmp_path, name, text, reason):
    report = load(text)
    assert report.outcome == "rejected"
    assert reason in messages(report, "error")
    with pytest.raises(IlishError, match=reason):
        read(tmp_path / "folder", name, text)


def test_fleets_are_corrected_exported_and_undone(workspace, load):
    first = FLEET + "A,net,2020,2,10,29\nA,net,2020,3,10,0\n"
    load(first)
    assert load(FLEET + "A,net,2020,3,12,0\n").superseded == 1
    assert workspace.export("fleet")["boats"].to_list() == [10, 12]
    workspace.undo()
    assert exported(workspace, "fleet") == first
    assert "all count" in messages(load(FLEET[:-1] + ",site\nA,net,2020,3,4,0,Pier\n"), "warning")


def test_alike_interviews_both_count(workspace, load):
    assert load(ACTIVITY + "A,net,2021-02-03,7,5\n" * 2).added == 2
    assert exported(workspace, "activity") == ACTIVITY + "A,net,2021-02-03,7,5\n" * 2


def test_boats_beside_a_catch_do_not_make_a_fleet(load):
    text = "stock,year,catch_t,area,gear,month,boats,fishing_days\nA,2020,5,East,net,3,10,20\n"
    assert load(text).tables == ["catch"]


@pytest.mark.parametrize(
    "text",
    [
        MONTHLY + "A,i,2021,2,1\nA,i,2021,5,3\n",
        "Species,Year,Month,CPUE\nA,2021,Feb,1\nA,2021,May,3\n",
        "Species,Date,CPUE\nA,2021-02-20,1\nA,2021-05-20,3\n",
        "Species,Year,Quarter,CPUE\nA,2021,Q1,1\nA,2021,Q2,3\n",
        "Species,Index,Feb-2021,May-2021\nA,i,1,3\n",
    ],
)
def test_an_index_keeps_its_months(tmp_path, text):
    rows = read(tmp_path, "index", text).select("year", "month", "value").rows()
    assert rows == [(2021, 2, 1), (2021, 5, 3)]


def test_months_of_a_fiscal_year_are_warned_of(load):
    report = load(MONTHLY + "A,i,2020-21,8,1\nA,i,2020-21,2,3\n")
    assert "all count in its first year" in messages(report, "warning")


def test_a_year_does_not_silently_replace_its_months(workspace, load):
    load(MONTHLY + "A,i,2021,2,1\nA,i,2022,2,2\n")
    assert load(MONTHLY + "A,i,2021,5,3\n").superseded == 0
    assert "2 months of i in 2021" in messages(load("stock,index,year,value\nA,i,2021,9\n"), "error")
    load("stock,index,year,value\nA,i,2022,4\n")  # one survey a year is corrected, and keeps its month
    rows = workspace.export("index").select("year", "month", "value").rows()
    assert rows == [(2021, 2, 1), (2021, 5, 3), (2022, 2, 4)]


def test_the_migration_moves_months_out_of_the_further_columns():
    before, (_, script) = _database.migrations()[:3], _database.migrations()[3]
    extras = ['{"month":"7"}', '{"a":"x","month":"12"}', '{"month":"Jan-Mar"}', None]
    with duckdb.connect() as db:
        db.execute(";".join(sql for _, sql in before))
        insert = """INSERT INTO index_records (stock, "index", year, extra) VALUES ('A', 'i', ?, ?)"""
        db.executemany(insert, list(enumerate(extras)))
        db.execute(script)
        rows = db.sql("SELECT month, extra FROM index_records ORDER BY year").fetchall()
    assert rows == [(7, None), (12, '{"a":"x"}'), (None, '{"month_2":"Jan-Mar"}'), (None, None)]


def test_a_folder_gives_its_catch_by_month(tmp_path):
    text = CATCH[:-1] + ",month,district\nA,2020,1,Jan,x\nA,2020,2,1,y\nA,2020,4,2,x\nA,2019,9,,\n"
    assert read(tmp_path, "catch", text, "catch_by_month").rows() == [
        ("A", 2020, 1, 3, None),
        ("A", 2020, 2, 4, None),
    ]


def test_methods_see_where_lengths_came_from(tmp_path):
    text = LENGTHS[:-1] + ",Landing centre,Trip no,Grade,Recorder\nA,2020-03-24,net,10,1,5,Pier,7,small,X\n"
    rows = read(tmp_path, "lengths", text)
    assert rows.select("site", "trip", "grade").rows() == [("Pier", "7", "small")]
    assert "recorder" not in rows
