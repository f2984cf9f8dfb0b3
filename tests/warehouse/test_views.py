"""The rows that a method gets of trips that were not sorted, and of catches by month."""

from ilish_warehouse import StockReader, read_catalogue

HEAD = "trip,date,vessel,gear,area,effort,species,catch_kg\n"
TRIPS = HEAD + (
    "1,2020-01-01,a,net,x,1,Croaker A,5\n"
    "2,2020-01-02,b,net,x,1,Croakers,9\n"
    "3,2020-01-03,c,net,x,1,Croaker B,2\n"
    "3,2020-01-03,c,net,x,1,Croakers,4\n"
    "4,2020-01-04,d,net,x,1,Prawn,1\n"
    "5,2020-01-05,e,bag,x,1,Prawn,3\n"
)
GROUPS = "stock,member\nCroakers,Croaker A\nCroakers,Croaker B\n"


def seen(workspace, stock, name):
    with workspace.home.warehouse.connect() as db:
        catalogue = read_catalogue(db)
        inputs = catalogue.stocks[stock].inputs
        tables = StockReader(catalogue.as_of).read(db, [inputs], [name])[stock].select([name])
    return next(iter(tables.values()), None), inputs.fingerprints.get(name)


def test_a_trip_that_logged_only_the_group_is_unknown_for_a_member(workspace, load):
    load(TRIPS)
    rows, before = seen(workspace, "Croaker A", "logbook")
    assert dict(rows["trip", "catch_kg"].rows()) == {"1": 5, "2": 0, "3": 0, "4": 0, "5": 0}
    load(GROUPS)
    rows, after = seen(workspace, "Croaker A", "logbook")
    assert dict(rows["trip", "catch_kg"].rows()) == {"1": 5, "2": None, "3": 0, "4": 0, "5": 0}
    assert after != before


def test_trips_of_another_gear_are_not_seen_and_change_nothing(workspace, load):
    load(TRIPS)
    load(GROUPS)
    rows, first = seen(workspace, "Croaker A", "trips")
    assert sorted(rows["trip"]) == ["1", "2", "3", "4"]
    load(HEAD + "6,2020-02-01,e,bag,x,1,Prawn,7\n")
    assert seen(workspace, "Croaker A", "trips")[1] == first
    load(HEAD + "7,2020-02-01,d,net,x,1,Prawn,7\n")
    assert seen(workspace, "Croaker A", "trips")[1] != first


def test_months_that_swap_their_catches_change_the_monthly_view_alone(workspace, load):
    load("stock,year,month,catch_t\nDuck,2020,1,5\nDuck,2020,2,7\n")
    rows, first = seen(workspace, "Duck", "catch_by_month")
    assert rows["month", "catch_t"].rows() == [(1, 5), (2, 7)]
    yearly = seen(workspace, "Duck", "catch")[1]
    load("stock,year,month,catch_t\nDuck,2020,1,7\nDuck,2020,2,5\n")
    assert seen(workspace, "Duck", "catch_by_month")[1] != first
    assert seen(workspace, "Duck", "catch")[1] == yearly


def test_a_quarter_stands_at_its_middle_month(workspace, load):
    load("stock,year,quarter,catch_t\nDuck,2020,Q1,5\nDuck,2020,Q4,7\nShad,2020,2,3\n")
    assert seen(workspace, "Duck", "catch_by_month")[0]["month", "catch_t"].rows() == [(2, 5), (11, 7)]
    assert seen(workspace, "Shad", "catch_by_month")[0]["month"].to_list() == [5]
