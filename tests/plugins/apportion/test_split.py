"""Splitting a simulated group's catch."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl
import pytest

from catch_stocks import assert_publishable, checks, estimates
from ilish import Result, StockData, stock_data
from ilish._contract.confidential import ForPublication
from ilish.fishery import index_rows
from ilish_plugins.apportion import Apportion, ApportionSettings
from mixed_catches import GROUP, estimated, mixed_catches, table

METHOD, FIRST = Apportion(), "Croaker 0"
usual = cache(mixed_catches)


def split(data, **settings):
    return METHOD.fit(data, ApportionSettings(**settings), 1)


def part(name, result, group=GROUP, **upstream):
    return split(StockData(name, upstream={f"apportion@{group}": result, **upstream}))


def changed(mixed, **tables):
    return replace(mixed.data, tables={**mixed.tables, **tables})


def missing(data, **settings):
    return " ".join(METHOD.missing(data, ApportionSettings(**settings)))


def test_species_add_up_to_the_group_in_every_draw_and_in_the_estimate():
    mixed = usual(0)
    result = split(mixed.data)
    parts, whole_t = [part(name, result) for name in mixed.true_t], sum(mixed.true_t.values())
    np.testing.assert_allclose(sum(own.draws["catch"] for own in parts), np.tile(whole_t, (200, 1)))
    np.testing.assert_allclose(np.sum([estimates(own, "catch") for own in parts], axis=0), whole_t)
    assert parts[0].quantities["imputed_share"].estimate == 1
    assert_publishable(result)
    assert_publishable(parts[0])


def test_intervals_cover_and_widen_into_the_years_that_were_not_sorted():
    held, cvs = [], []
    for seed in range(8):
        mixed = mixed_catches(seed, visits=12)
        result = split(mixed.data)
        for name, true_t in mixed.true_t.items():
            rows = pl.DataFrame(part(name, result).series["catch"])
            held.append((rows["q10"].to_numpy() < true_t) & (true_t < rows["q90"].to_numpy()))
            cvs.append(rows["cv"].to_numpy())
    assert 0.7 < np.mean(held) < 0.92
    assert np.mean(cvs, axis=0)[0] > 2 * np.mean(cvs, axis=0)[-3]


def test_a_share_seen_in_two_years_feeds_no_assessment():
    own = part(FIRST, split(mixed_catches(1, sorted_years=2).data))
    assert "copy of the group's" in own.failures[0].message
    assert not stock_data(FIRST, {}, StockData("").life_history, {"apportion": own}).upstream


@pytest.mark.parametrize(("overlap", "added_t"), [("totals", 0), ("add", 50)])
def test_a_loaded_total_wins_and_the_others_share_the_rest(overlap, added_t):
    mixed = usual(0)
    own = table("catch", [{"stock": FIRST, "year": 2025, "catch_t": 50.0, "fleet": "Trawl"}])
    data = changed(mixed, catch=pl.concat([mixed.tables["catch"], own]))
    assert "catch_overlap" in missing(data)
    result = split(data, catch_overlap=overlap)
    assert part(FIRST, result).draws["catch"][:, -1] == pytest.approx(50)
    assert result.draws["members_t"][..., -1].sum(axis=1) == pytest.approx(1000 + added_t)
    partly = part(FIRST, split(data, catch_overlap=overlap, members_complete=False))
    assert partly.draws["catch"][:, -1].min() > 50


def test_what_is_left_when_every_member_has_a_total_goes_to_none_of_them():
    mixed = usual(0)
    own = table("catch", [{"stock": name, "year": 2025, "catch_t": 50.0} for name in mixed.true_t])
    result = split(changed(mixed, catch=pl.concat([mixed.tables["catch"], own])), catch_overlap="add")
    assert [row["catch_t"] for row in result.tables["members"]] == pytest.approx([1000, 50, 50, 50, 50])


def test_a_raised_catch_with_nothing_unsorted_is_not_split():
    mixed = mixed_catches(0, unsorted=0.0, visits=2)
    data = replace(
        changed(mixed, catch=mixed.tables["catch"].clear()), upstream=estimated([900.0] * 10, 2016)
    )
    assert "none to split" in missing(data)


def test_members_cannot_have_more_than_their_group():
    mixed = usual(0)
    own = table("catch", [{"stock": FIRST, "year": 2025, "catch_t": 500.0, "fleet": "Trawl"}])
    data = changed(mixed, catch=pl.concat([mixed.tables["catch"], own]))
    assert "exceeds that of Croakers (Trawl) in 2025" in missing(data, catch_overlap="totals")


def test_a_raised_catch_is_split_with_its_own_error():
    mixed = usual(0)
    data = replace(
        changed(mixed, catch=mixed.tables["catch"].clear()), upstream=estimated([900.0] * 10, 2016)
    )
    whole_t = split(data).draws["members_t"].sum(axis=1)
    np.testing.assert_allclose(whole_t, data.upstream["raising"].draws["catch"])


def test_a_total_for_all_gears_is_less_sure_than_one_by_gear():
    mixed = usual(0)
    totals = mixed.tables["catch"].group_by("stock", "year").agg(pl.col("catch_t").sum())
    vague, known = split(changed(mixed, catch=table("catch", totals))), split(mixed.data)
    assert "guessed from the weight logged" in checks(vague)["gears"].message
    assert "gears" not in checks(known)
    assert (
        vague.draws["members_t"][..., -2].std(axis=0).sum()
        > known.draws["members_t"][..., -2].std(axis=0).sum()
    )


def test_sorted_hauls_alone_give_shares_with_a_wider_error():
    mixed = usual(0)
    trips = mixed.tables["logbook"].filter(pl.col("gear") == "Trawl")
    hauls = trips.select("date", "species", "catch_kg", haul="trip", survey=pl.lit("Survey"))
    result = split(changed(mixed, logbook=trips.clear(), hauls=table("hauls", hauls)))
    assert "its mix is borrowed" in checks(result)["gears"].message
    last = [part(FIRST, own).series["catch"][-1] for own in (result, split(mixed.data))]
    assert last[0]["cv"] > 2 * last[1]["cv"]
    assert last[0]["q025"] < mixed.true_t[FIRST][-1] < last[0]["q975"]


def test_a_group_within_a_group_passes_its_part_on():
    mixed, inner = usual(0), ["Croaker 0", "Croaker 1"]
    pairs = [(GROUP, "Pair"), (GROUP, "Croaker 2"), (GROUP, "Croaker 3"), *(("Pair", name) for name in inner)]
    groups = table("groups", [{"stock": group, "member": member} for group, member in pairs])
    outer = split(replace(changed(mixed, groups=groups), members=("Pair", *mixed.true_t)))
    tables = {"groups": groups.filter(stock="Pair"), "logbook": mixed.tables["logbook"]}
    pair = split(StockData("Pair", tables, upstream={f"apportion@{GROUP}": outer}, members=tuple(inner)))
    np.testing.assert_allclose(
        sum(part(name, pair, "Pair").draws["catch"] for name in inner), pair.draws["catch"]
    )
    assert part(FIRST, pair, "Pair").series["catch"][-1]["estimate"] == pytest.approx(
        mixed.true_t[FIRST][-1], 0.3
    )


def test_an_index_is_the_groups_times_the_share_unless_the_species_has_its_own():
    mixed = mixed_catches(3, species=3, trend_sd=0.15)
    years = mixed.years[-10:]
    flat = Result(tables={"indices": index_rows("CPUE", years, np.ones(10), np.full(10, 0.05))})
    result = split(replace(mixed.data, upstream={"cpue": flat}))
    name = max(mixed.true_t, key=lambda name: mixed.true_t[name][-1])
    rows = pl.DataFrame(part(name, result).tables["indices"])
    true_share = (mixed.true_t[name] / sum(mixed.true_t.values()))[-10:]
    assert np.corrcoef(rows["value"], true_share)[0, 1] > 0.8
    assert rows["cv"].min() > 0.05
    assert "indices" not in part(name, result, cpue=flat).tables


def test_a_rare_member_is_pooled_and_told_why():
    mixed = usual(0)
    rows = mixed.tables["logbook"]
    rare = rows.filter((pl.col("species") != FIRST) | (pl.col("species").cum_count().over("species") < 3))
    result = split(changed(mixed, logbook=rare))
    assert [row["member"] for row in result.tables["members"]][-1] == "Other members"
    assert "Sort more" in missing(StockData(FIRST, upstream={f"apportion@{GROUP}": result}))


def test_sorting_only_the_small_catches_is_a_concern():
    mixed = usual(0)
    small = pl.when(pl.col("species") == GROUP).then("catch_kg").otherwise(pl.col("catch_kg") / 5)
    result = split(changed(mixed, logbook=mixed.tables["logbook"].with_columns(catch_kg=small)))
    assert checks(part(FIRST, result))["sorting"].lowers_grade


def test_a_gear_of_two_vessels_is_not_published():
    mixed = usual(0)
    two = pl.when(pl.col("gear") == "Trawl").then(pl.col("vessel").str.len_chars()).otherwise("vessel")
    tables = ForPublication(mixed.tables, logbook=mixed.tables["logbook"].with_columns(vessel=two))
    assert "Trawl" not in split(replace(mixed.data, tables=tables)).model["apportioned"]["gears"]


def test_what_is_missing_is_named():
    mixed = usual(0)
    assert missing(mixed.data) == ""
    assert "No group that holds this stock" in missing(StockData(FIRST))
    assert "Load its totals" in missing(changed(mixed, catch=mixed.tables["catch"].clear()))
    assert "0 trips or hauls of Croakers were sorted" in missing(mixed_catches(0, unsorted=1.0).data)
    pairs = [(GROUP, "A"), (GROUP, "B"), ("A", FIRST), ("B", FIRST)]
    twice = table("groups", [{"stock": group, "member": member} for group, member in pairs])
    assert "is in both A and B" in missing(changed(mixed, groups=twice))
