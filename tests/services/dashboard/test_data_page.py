import re
from datetime import date

from playwright.sync_api import expect

from helpers import LOGBOOK, serving, write_workbook


def logbook(path, effort, day):
    rows = [LOGBOOK.strip().split(","), ["T1", date(2020, 1, 2), "V17", "net", "north", 3, "<b>A</b>", 8]]
    return write_workbook(path, Trips=[*rows, ["T2", day, "V18", "net", "north", effort, "<b>A</b>", 5]])


def test_a_workbook_is_corrected_loaded_and_undone_behind_the_password(
    workspace, page, browser, tmp_path, monkeypatch
):
    monkeypatch.setenv("ILISH_PASSWORD", "for this test")
    with serving(workspace.home.path) as url:
        page.goto(url)
        page.get_by_role("link", name="Data").click()
        for typed, answer in (
            ("a slip", "That is not the password"),
            ("for this test", "Workbook to fill in"),
        ):
            expect(page.locator("input[type=file]")).to_have_count(0)
            page.get_by_label("Password", exact=True).fill(typed)
            page.get_by_role("button", name="Sign in").click()
            expect(page.get_by_text(answer)).to_be_visible()
        page.locator("input[type=file]").set_input_files(logbook(tmp_path / "bad.xlsx", -9, "31/02/2020"))
        errors = page.locator(".il-problems tr", has_text="Error")
        expect(errors).to_have_text(
            [re.compile(r"Trips\s*3\s*date\s*31/02/2020"), re.compile(r"Trips\s*3\s*effort\s*-9")]
        )
        confirm = page.get_by_role("button", name="Load this file")
        expect(confirm).to_be_disabled()
        page.locator("input[type=file]").set_input_files(
            logbook(tmp_path / "fixed.xlsx", 2, date(2020, 2, 3))
        )
        expect(page.get_by_text("2 rows would be added")).to_be_visible()
        expect(page.get_by_role("cell", name="V18")).to_be_visible()
        assert workspace.export("logbook").is_empty()
        confirm.click()
        expect(page.get_by_text("Loaded as load 1")).to_be_visible()
        expect(page.get_by_role("cell", name="V18")).to_have_count(0)  # the preview has gone
        expect(page.get_by_role("cell", name="<b>A</b>", exact=True)).to_be_visible()  # in the coverage
        assert workspace.export("logbook")["effort"].to_list() == [3, 2]

        with browser.new_context() as other:
            visitor = other.new_page()
            visitor.goto(page.url)
            expect(visitor.get_by_role("button", name="Sign in")).to_be_visible()
            assert "fixed.xlsx" not in visitor.content()

        page.get_by_label("Load to undo").click()
        page.get_by_role("option", name="1: fixed.xlsx").click()
        page.get_by_role("button", name="Undo this load").click()
        expect(page.get_by_text("Load 1 is undone")).to_be_visible()
        assert workspace.export("logbook").is_empty()
