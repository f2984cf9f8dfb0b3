"""Annual catch is summed over fleets and members, counted once, and never filled in."""

from datetime import date

import polars as pl
import pytest

from catch_stocks import STOCK, catches, checks, data
from ilish import IlishError
from ilish.fishery import CatchSettings, annual_catch, figure, year_spans

GROUP = {"stock": STOCK, "member": ["A", "B"]}


def summed(*parts, group=False, logbook=None, **settings):
    tables = {"catch": pl.concat(parts)} if parts else {}
    tables |= {"groups": GROUP} if group else {}
    tables |= {} if logbook is None else {"logbook": logbook}
    return annual_catch(data(members=("A", "B") if group else (), **tables), CatchSettings(**settings))


def trips(*years, species=STOCK, months=range(1, 13)):
    """Two trips of 500 kg a month."""
    days = [date(year, month, day) for year in years for month in months for day in (2, 27)]
    return pl.DataFrame({"trip": map(str, days), "date": days, "species": species, "catch_kg": 500.0})


def test_fleets_and_members_add_up():
    found = summed(
        catches([1, 2], stock="A", fleet="trawl"),
        catches([10, 20], stock="A", fleet="gillnet"),
        catches([100, 200], stock="B"),
        group=True,
    )
    assert found.rows() == [{"year": 2000, "estimate": 111}, {"year": 2001, "estimate": 222}]
    assert found.checks == ()


def test_a_gap_is_named_and_can_be_stepped_over():
    parts = catches([1, None, None, 4]), catches([6, 7], 2005)
    with pytest.raises(IlishError, match=r"no value for 2001-2002, 2004\..*first_year = 2005"):
        summed(*parts)
    assert summed(*parts, first_year=2005).catch_t.tolist() == [6, 7]


def test_blank_years_at_the_ends_are_named():
    found = summed(catches([None, 1, 2]), last_year=2003)
    assert "no catch for 2000, 2003, so the series is 2001-2002" in checks(found)["catch_years"].message


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ((), "No annual catch is loaded"),
        ((catches([0, 0]),), "0 in all of 2000-2001"),
        ((catches([1]), catches([2])), "two different catches for 2000"),
        ((catches([5]), catches([5], fleet="Total")), "may hold the same catch"),
    ],
)
def test_unusable_catches_are_refused(parts, message):
    with pytest.raises(IlishError, match=message):
        summed(*parts)


@pytest.mark.parametrize("name", [None, "Total", "Bangladesh"])
def test_a_total_beside_its_fleets_counts_once_whatever_its_name(name):
    fleets = catches([1, 2, 3], fleet="trawl"), catches([10, 20, 30], fleet="gillnet")
    found = summed(*fleets, catches([11, 22, 33], fleet=name))
    assert found.catch_t.tolist() == [11, 22, 33]
    assert "counted once" in checks(found)["catch_totals"].message


@pytest.mark.parametrize(("overlap", "catch_t"), [("totals", 50), ("parts", 30), ("add", 80)])
def test_a_total_that_differs_from_its_members_needs_a_decision(overlap, catch_t):
    parts = catches([50]), catches([10], stock="A"), catches([20], stock="B")
    with pytest.raises(IlishError, match=r"Fish in 2000.*catch_overlap"):
        summed(*parts, group=True)
    found = summed(*parts, group=True, catch_overlap=overlap)
    assert found.catch_t.tolist() == [catch_t]
    assert checks(found)["catch_overlap"].verdict == "warn"


def test_a_total_may_give_way_to_fleets_without_a_warning():
    found = summed(catches([9, 9]), catches([4], 2002, fleet="trawl"), catches([6], 2002, fleet="gillnet"))
    assert found.catch_t.tolist() == [9, 9, 10]
    assert found.checks == ()


def test_a_hole_in_one_fleet_is_refused_unless_it_is_small():
    main = catches([100] * 3, fleet="gillnet")
    with pytest.raises(IlishError, match=r"Fish \(trawl\) in 2001"):
        summed(main, catches([6, None, 6], fleet="trawl"))
    found = summed(main, catches([4, None, 4], fleet="trawl"))
    assert found.catch_t.tolist() == [104, 100, 104]
    assert not checks(found)["catch_holes"].lowers_grade


@pytest.mark.parametrize(("first_year", "name"), [(2001, "catch_starts_late"), (2000, "catch_stops_early")])
def test_a_large_fleet_with_a_shorter_record_lowers_the_grade(first_year, name):
    found = summed(catches([100] * 3, fleet="gillnet"), catches([50, 50], first_year, fleet="trawl"))
    assert checks(found)[name].lowers_grade


def test_members_without_catch_are_named():
    assert "members: B" in checks(summed(catches([1], stock="A"), group=True))["catch_members"].message


def test_a_group_cannot_hold_itself():
    looped = data(catch=catches(), groups={"stock": [STOCK, "A"], "member": ["A", STOCK]})
    with pytest.raises(IlishError, match="among its own members"):
        annual_catch(looped, CatchSettings())


def test_a_logbook_stands_in_only_when_declared_complete_and_only_for_whole_years():
    logbook = pl.concat([trips(2000, 2001), trips(2002, months=range(1, 7))])
    with pytest.raises(IlishError, match="logbook_complete"):
        summed(logbook=logbook)
    found = summed(catches([99]), logbook=logbook, logbook_complete=True)
    assert found.catch_t.tolist() == [99, 12]
    assert "In 2000 the loaded totals are kept" in checks(found)["catch_logbook"].message
    assert "only part of 2002" in checks(found)["catch_logbook"].message


def test_logbook_rows_of_a_group_beside_its_members_are_named():
    logbook = pl.concat([trips(2000), trips(2000, species="A")])
    assert (
        "24 trips" in checks(summed(logbook=logbook, group=True, logbook_complete=True))["group_rows"].message
    )


def test_years_and_numbers_in_sentences():
    assert year_spans([1996, 1990, 1994, 1995, 1995]) == "1990, 1994-1996"
    assert [figure(value) for value in (2_234_567.0, 0.012345, 12.0)] == ["2,230,000", "0.0123", "12"]


@pytest.mark.parametrize("name", ["Artisanal total", "Artisanal"])
def test_a_subtotal_of_some_fleets_counts_once(name):
    fleets = {
        "gill net": [100, 110, 95],
        "bag net": [50, 45, 60],
        name: [150, 155, 155],
        "trawl": [70, 80, 75],
    }
    found = summed(*(catches(tonnes, fleet=fleet) for fleet, tonnes in fleets.items()))
    assert found.catch_t.tolist() == [220, 235, 230]
    assert name in found.checks[0].message


def test_fixed_shares_of_one_catch_are_no_subtotal():
    shares = {"a": 0.4, "b": 0.25, "c": 0.15, "d": 0.2}
    found = summed(
        *(catches([share * total for total in (100, 200, 400)], fleet=name) for name, share in shares.items())
    )
    assert found.catch_t.tolist() == pytest.approx([100, 200, 400])
