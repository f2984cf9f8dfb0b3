import os
import re
from pathlib import Path
from urllib.parse import quote

import fastexcel
import pytest
from playwright.sync_api import expect

from helpers import CATCH, HOSTILE, ROOT, ilish, ilish_json, install_entry_point, serving, write
from ilish import Registry
from ilish_services import Workspace
from toys import Double, Total

HILSA = "Tenualosa ilisha"


@pytest.fixture(scope="module")
def site(tmp_path_factory, browser):
    """A server with the snapshot alone: the warehouse is gone."""
    folder = tmp_path_factory.mktemp("site")
    workspace = Workspace(folder / "home", Registry([Double(), Total()]))
    catches = {HILSA: 30, "Pampus chinensis": 80, HOSTILE[0]: 10, HOSTILE[1]: 10, "Unfished": ""}
    rows = "".join(f"{name},2001,{size},yes\n" for name, size in catches.items() if size)
    write(folder / "in" / "catch.csv", f"stock,year,catch_t,simulated\n{rows}")
    write(folder / "in" / "species.csv", f"stock,local_name,family\n{HILSA},ইলিশ,Shads\n")
    write(
        folder / "in" / "lengths.csv",
        "stock,date,gear,length_cm,bin_cm,count\nUnfished,2020-01-15,net,9,1,4\n",
    )
    write(workspace.home.config_path, f"stocks.'{HOSTILE[1]}'.gear = '{HOSTILE[0]}'")
    workspace.load(folder / "in")
    workspace.assess()
    workspace.release(HOSTILE[0], HOSTILE[1], HOSTILE[0])
    workspace.home.warehouse.path.unlink()
    install_entry_point(folder / "site", "toys", "toys")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", os.pathsep.join([str(folder / "site"), str(ROOT / "tests")]))
        patch.delenv("ILISH_PASSWORD", raising=False)
        with serving(workspace.home.path) as url:
            patch.undo()
            yield url
    assert not workspace.home.warehouse.path.exists()


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return Path(download.value.path())


@pytest.mark.parametrize("width", [1280, 375])
def test_search_open_slide_switch_language_and_download(site, page, width):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(site)
    listed = page.locator(".il-stock")
    expect(listed).to_have_count(5)
    expect(page.get_by_text("Simulated data")).to_be_visible()
    page.get_by_role("textbox", name="Search").fill("ইলিশ")
    page.keyboard.press("Enter")
    expect(listed).to_have_count(1)
    expect(listed).to_contain_text("Cut fishing effort by 30%")
    listed.get_by_role("link", name=HILSA).click()
    expect(page.locator(".il-verdict")).to_contain_text(
        re.compile("below its target.*one question.*provisional.*Evidence: high", re.S)
    )
    expect(page.locator(".il-question")).to_contain_text(
        [re.compile("Probably too hard.*30%.*over 99%.*2001", re.S), re.compile("No answer.*ten years", re.S)]
    )
    page.get_by_role("slider").press("Home")
    expect(page.locator(".il-counts b").nth(1)).to_have_text("100%")
    expect(page).to_have_url(re.compile("effort%3Anet=0"))
    assert page.locator(".stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    page.get_by_role("link", name="বাংলা").click()
    expect(page.get_by_role("heading", name="লক্ষ্যের নিচে")).to_be_visible()
    page.reload()  # the address alone restores the language and the slider
    expect(page.locator(".il-counts b").nth(1)).to_have_text("১০০%")
    table = downloaded(page, page.get_by_role("button", name="সারণি ডাউনলোড").last).read_text("utf-8-sig")
    assert table == 'year,part,catch_t,simulated\n2001,"",30,true\n'
    assert [address for address in requested if not address.startswith((site, "data:", "blob:"))] == []


def test_filters_come_from_the_address_and_back_returns_to_them(site, page):
    page.goto(f"{site}/?group=Shads&status=nonsense&page=99")
    expect(page.locator(".il-stock")).to_have_count(1)
    book = fastexcel.read_excel(downloaded(page, page.get_by_role("button", name="for Excel")).read_bytes())
    assert book.load_sheet("Status", header_row=1).to_polars()["stock"].to_list() == [HILSA]
    page.locator(".il-counts").get_by_text("Below limit").click()
    expect(page.locator(".il-stock")).to_have_count(2)
    page.go_back()
    expect(page.locator(".il-stock")).to_have_count(1)


def test_one_gear_moves_all_its_species(site, page):
    page.goto(f"{site}/?view=gears&gear=net")
    expect(page.locator(".il-counts b").first).to_have_text("1")
    page.get_by_role("slider").press("End")
    expect(page.locator(".il-counts b")).to_have_text(["2", "2", "141%"])
    expect(page.locator(".il-change")).to_contain_text(HILSA)


def test_a_stock_with_no_status_shows_its_data_and_what_to_collect(site, page):
    page.goto(f"{site}/?view=priorities")
    page.get_by_role("link", name="Unfished").click()
    expect(page.get_by_role("heading", name="Unknown")).to_be_visible()
    expect(page.locator("[data-question=spr]")).to_contain_text("Measure at least 500 fish")
    expect(page.locator(".stVegaLiteChart").get_by_text("Fish measured")).to_be_visible()


def test_names_stay_text_on_every_page(site, page):
    page.on("dialog", lambda dialog: pytest.fail("a name ran as a script"))
    for name in HOSTILE:
        for view in ("priorities", "stocks"):
            page.goto(f"{site}/?view={view}")
            page.locator(".il-stock").get_by_role("link", name=name, exact=True).click()
            expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()
    expect(page.get_by_text(f"Effort of {HOSTILE[0]}")).to_be_visible()
    page.get_by_role("link", name="Total catch").click()
    expect(page.get_by_role("link", name=HOSTILE[1])).to_be_visible()
    expect(page.locator(".stVegaLiteChart").get_by_text(HOSTILE[1])).to_be_visible()
    expect(page.get_by_text("one method's own posterior")).to_be_visible()
    page.goto(f"{site}/?stock={quote(HOSTILE[0])}")
    expect(page.get_by_text(f"released by {HOSTILE[1]}")).to_be_visible()
    page.goto(f"{site}/?stock={quote('<b>no</b>')}")
    expect(page.get_by_text("<b>no</b>")).to_be_visible()


def test_the_data_page_is_off_and_the_bangla_font_is_served(site, page):
    page.goto(f"{site}/?view=data")
    expect(page.get_by_text("This page is off")).to_be_visible()
    expect(page.locator("input")).to_have_count(0)
    assert (
        page.evaluate("document.fonts.load('16px \"ilish Bangla\"', 'ইলিশ').then(found => found.length)") == 1
    )


def test_a_port_in_use_is_a_message(site):
    assert "Choose another with --port" in ilish("dashboard", "--port", site.split(":")[-1], code=1).stderr


def test_a_method_from_another_package_is_planned_run_and_shown(example_site, monkeypatch, tmp_path, page):
    monkeypatch.setenv("PYTHONPATH", str(example_site))
    with serving(tmp_path / "home") as url:
        page.goto(url)
        expect(page.get_by_text("No results yet")).to_be_visible()
        ilish("load", write(tmp_path / "catch.csv", CATCH + "A,2001,100\nA,2002,30\nA,2003,20\nA,2004,25\n"))
        write(tmp_path / "home" / "ilish.toml", "methods.catch_ratio.recent_years = 2")
        assert ilish_json("assess")["ran"] == 1
        (found,) = ilish_json("status")
        assert (found["method"], found["status"], found["grade"]) == (
            "catch_ratio",
            "below_target",
            "very_low",
        )
        page.get_by_role("link", name="A", exact=True).click()  # it appears with no reload
        page.locator("[data-question=ratio] a[href*=catch_ratio]").click()
        expect(page.get_by_text("There are 4 years.")).to_be_visible()
        expect(page.get_by_text("Recent catch over the peak").first).to_be_visible()
        expect(page.locator(".stVegaLiteChart").get_by_text("Catch (t)")).to_be_visible()
