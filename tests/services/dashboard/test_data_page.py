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
        expect(page.get_by_role("cell", name="V18").last).to_be_visible()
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


def office(path, month):
    rows = [
        [f"03/{month:02d}/2022", "*Kerapu*", length, count]
        for length, count in ((210, 3), (220, 8), (230, 4))
    ]
    return write_workbook(path, Ukuran=[["Dinas Perikanan"], ["Waktu", "Nama lokal", "Ukur", "Ekor"], *rows])


def test_an_unfamiliar_workbook_is_loaded_by_choices_and_the_next_with_none(
    workspace, page, tmp_path, monkeypatch
):
    def choose(label, option):
        page.get_by_role("combobox", name=label).click()
        page.get_by_role("option", name=option, exact=True).click()

    monkeypatch.setenv("ILISH_PASSWORD", "for this test")
    with serving(workspace.home.path) as url:
        page.goto(url)
        page.get_by_role("link", name="Data").click()
        page.get_by_label("Password", exact=True).fill("for this test")
        page.get_by_role("button", name="Sign in").click()
        page.locator("input[type=file]").set_input_files(office(tmp_path / "april.xlsx", 4))
        confirm = page.get_by_role("button", name="Load this file")
        for asked, label, option in (
            ("What does this table hold?", "Your answer", "lengths of fish"),
            ("lacks 'stock'", "Role of column 2", "Species or stock"),
            ("lacks 'length'", "Role of column 3", "Length"),
            ("Is each row one fish?", "Role of column 4", "Count of fish"),
            ("Which unit?", "Unit of column 3", "mm"),
            ("the day or the month?", "Your answer", "day, month, year"),
        ):
            expect(page.get_by_text(asked).first).to_be_visible()
            expect(confirm).to_be_disabled()
            expect(page.locator("[data-stale=true]")).to_have_count(0)
            choose(label, option)
        expect(page.get_by_text("3 rows would be added")).to_be_visible()
        expect(
            page.get_by_role("row", name=re.compile(r"\*Kerapu\*.*This file 3 2022-04-03 15 21"))
        ).to_be_visible()
        confirm.click()
        expect(page.get_by_text("Loaded as load 1")).to_be_visible()

        expect(page.locator("input[type=file]")).to_have_count(1)  # the used one goes a moment later
        page.locator("input[type=file]").set_input_files(office(tmp_path / "may.xlsx", 5))
        expect(page.get_by_role("row", name=re.compile(r"Before 3 2022-04-03 15"))).to_be_visible()
        expect(page.locator("[data-testid=stVegaLiteChart]")).to_be_visible()
        confirm.click()
        expect(page.get_by_text("Loaded as load 2")).to_be_visible()
    found = workspace.export("lengths").select("date", "length_cm", "count").rows()
    assert found[2:4] == [(date(2022, 4, 3), 23, 4), (date(2022, 5, 3), 21, 3)]
