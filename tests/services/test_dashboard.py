from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from helpers import CATCH, answers, free_port, ilish, ilish_json, running, wait_for, write

HOSTILE = ["<script>alert(1)</script>", "[x](y) **b** :red[z] $a$ &amp;"]


@pytest.fixture
def url():
    port = free_port()
    with running("dashboard", "--port", port):
        wait_for(lambda: answers(port))
        yield f"http://127.0.0.1:{port}"
    wait_for(lambda: not answers(port))  # the server dies with the command that started it


def test_a_method_from_another_package_is_planned_run_and_shown(
    example_site, monkeypatch, tmp_path, url, page
):
    monkeypatch.setenv("PYTHONPATH", str(example_site))
    assert "catch_ratio" in [method["name"] for method in ilish_json("methods")]
    ilish("load", write(tmp_path / "catch.csv", CATCH + "A,2001,100\nA,2002,30\nA,2003,20\nA,2004,25\n"))
    write(tmp_path / "home" / "ilish.toml", "methods.catch_ratio.recent_years = 2")
    assert ilish_json("assess")["ran"] == 1
    (found,) = ilish_json("status")
    assert (found["method"], found["status"], found["grade"]) == ("catch_ratio", "below_target", "very_low")
    page.goto(f"{url}/?stock=A")
    expect(page.get_by_text("There are 4 years.")).to_be_visible()
    expect(page.get_by_text("Recent catch over the peak").first).to_be_visible()
    expect(page.locator(".stVegaLiteChart").get_by_text("Catch (t)")).to_be_visible()


def test_a_visitor_searches_and_opens_a_stock_from_the_snapshot_alone(workspace, load, url, page):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(url)
    expect(page.get_by_text("No results yet")).to_be_visible()
    load("stock,year,catch_t,simulated\nTenualosa ilisha,2001,10,yes\nPampus chinensis,2001,80,yes\n")
    load("stock,local_name\nTenualosa ilisha,ইলিশ\n")
    workspace.assess()
    workspace.home.warehouse.path.unlink()
    expect(page.get_by_role("link", name="Pampus chinensis")).to_be_visible()  # with no reload
    expect(page.get_by_text("Simulated data")).to_be_visible()
    page.get_by_role("textbox", name="Search").fill("ইলিশ")
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Pampus chinensis")).to_be_hidden()
    page.get_by_role("link", name="Tenualosa ilisha").click()
    expect(page.get_by_role("heading", name="Below limit")).to_be_visible()
    expect(page.get_by_text("As it was told.")).to_be_visible()
    expect(page.get_by_text("Simulated data")).to_be_visible()
    assert [address for address in requested if not address.startswith((url, "data:", "blob:"))] == []


def test_names_stay_text(workspace, load, url, page):
    load(CATCH + "".join(f"{name},2001,10\n" for name in HOSTILE))
    workspace.assess()
    for name in HOSTILE:
        page.goto(url)
        page.get_by_role("link", name=name, exact=True).click()
        expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()
    page.goto(f"{url}/?stock={quote('<b>no</b>')}")
    expect(page.get_by_text("<b>no</b>")).to_be_visible()


def test_a_port_in_use_is_a_message(url):
    assert "Choose another with --port" in ilish("dashboard", "--port", url.split(":")[-1], code=1).stderr
