"""Tested advice and the plan for all gears, from the warehouse to the pages."""

import re
from dataclasses import asdict
from pathlib import Path

import pytest
from playwright.sync_api import expect

from fished_stocks import STOCKS, Given
from helpers import serving, write
from ilish import Registry
from ilish.operating._mix import Setting
from ilish_plugins.harvest_rules import HarvestRules
from ilish_services import Workspace
from ilish_services.views._fleet import fleet_of


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    workspace = Workspace(folder / "home", Registry([Given(), HarvestRules()]))
    rows = "".join(f"{name},2020,100\n" for name in (*STOCKS, "Eel"))
    workspace.load(write(folder / "catch.csv", f"stock,year,catch_t\n{rows}"))
    workspace.assess(jobs=1)
    return workspace


def test_every_stock_with_a_status_has_advice_and_no_other(assessed):
    advice = {one.stock: asdict(one)["advice"] for one in assessed.statuses()}
    assert advice.pop("Eel") is None
    for one in advice.values():
        assert one.keys() == {"rule", "effort_next_year", "effort_long_run", "catch_t", "risk", "tested"}
        assert one["tested"]
        assert one["risk"] <= 0.17
    assert advice["Ray"]["effort_long_run"] < 1 <= advice["Shad"]["effort_long_run"]


def test_the_plan_restrains_only_the_gear_that_takes_the_weak_species(assessed):
    snapshot = assessed.home.snapshot
    fleet = fleet_of(snapshot, snapshot.part(snapshot.index()["responses"])["responses"])
    answers = {one.stock: one.answers["spr"]["p_below_limit"] for one in assessed.statuses() if one.answers}
    assert fleet.today.chances == pytest.approx([answers[one.name] for one in fleet.mix.species], abs=0.02)
    plan = fleet.advised.plan
    assert plan["trawl"].effort < 1 or plan["trawl"].mesh > 1
    assert plan["gillnet"].effort >= 1
    assert fleet.advised.at_risk <= 3 * 0.17 < fleet.today.at_risk
    assert fleet.binding(fleet.today)[0]["stock"] == "Ray"
    halved = {"trawl": Setting(0.5), "gillnet": Setting(0.9, 1.15)}
    path = fleet.mix.path(halved, 200)  # the years and the steady state are worked out apart
    assert path[1]["relative_yield"] < path[-1]["relative_yield"]
    assert path[-1]["relative_yield"] == pytest.approx(fleet.mix.outcome(halved).relative_yield, rel=0.01)


def test_the_report_has_the_plan_and_the_rules(assessed, tmp_path):
    assessed.report(tmp_path / "all.html")
    assessed.report(tmp_path / "ray.html", stock="Ray")
    whole, ray = ((tmp_path / name).read_text("utf-8") for name in ("all.html", "ray.html"))
    assert "The species that bind" in whole
    assert "Start with a cut of 20% next year." in ray
    assert "Effort follows biomass" in ray
    assert "could not be drawn" not in whole + ray


def test_a_phone_gets_the_advice_in_bangla_and_moves_two_gears(assessed, page):
    page.set_viewport_size({"width": 375, "height": 800})
    with serving(assessed.home.path) as url:
        page.goto(f"{url}/?stock=Ray&lang=bn")
        expect(page.locator(".il-course")).to_contain_text("আগামী বছর ২০% কমিয়ে")
        expect(page.get_by_text("বছরে বছরে উৎপাদন").first).to_be_visible()
        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        latin = set(re.findall("[a-z]{3,}", page.locator(".stMain").inner_text().lower()))
        names, symbols = {"ilish", "english", "ray", "trawl"}, {"spr", "bmsy", "linf", "ices", "rfb", "chr"}
        assert latin - {"download"} <= names | symbols  # that word is the name of an icon
        assert page.locator(".stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
        page.goto(f"{url}/?view=gears")
        expect(page.get_by_role("heading", name="The advised plan")).to_be_visible()
        page.get_by_role("link", name="Start from today").click()
        expect(page.locator(".il-counts b").nth(1)).to_have_text("100%")
        page.get_by_role("slider").nth(0).press("Home")
        expect(page.locator(".il-course")).to_contain_text("gillnet: Stop.")
        page.get_by_role("slider").nth(3).press("End")
        expect(page.locator(".il-course")).to_contain_text("Use a mesh 60% larger.")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download the plan").click()
        assert Path(download.value.path()).read_text("utf-8-sig").splitlines()[1:] == [
            "gillnet,0,1,2",
            "trawl,1,1.6,2",
        ]
