import zipfile

import fastexcel
import pytest
from playwright.sync_api import expect

from helpers import HOSTILE, LOGBOOK, ilish
from ilish import IlishError

NAMES = [*HOSTILE, "=1+1", "{=2+2}"]


@pytest.fixture
def assessed(workspace, load):
    load("stock,year,catch_t,simulated\n" + "".join(f"{name},2001,10,yes\n" for name in NAMES))
    load(LOGBOOK + "T1,2020-01-02,V17,net,north,3,Other,8\n")
    workspace.assess()
    return workspace


def test_the_report_is_one_file_in_which_names_stay_text(assessed, page, tmp_path):
    assessed.report(path := tmp_path / "report.html")
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(path.as_uri())
    for name in [*NAMES, "Summary", "All stocks", "Risk tables", "The data", "Methods", "Run keys"]:
        expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()
    expect(page.get_by_text("Simulated data")).to_be_visible()
    expect(page.get_by_text(assessed.runs(NAMES[0], "total")["key"][0][:12])).to_be_visible()
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * len(NAMES)
    assert [address for address in requested if not address.startswith("data:")] == [path.as_uri()]
    assert (page.locator("script").count(), "V17" in page.content()) == (0, False)


def test_one_stock_in_bangla_by_command(toys_installed, assessed, tmp_path):
    ilish("report", "--stock", "=1+1", "--language", "bn", "--out", tmp_path / "one.html")
    text = (tmp_path / "one.html").read_text(encoding="utf-8")
    assert ("সীমার নিচে" in text, "As it was told" in text, "2+2" in text) == (True, True, False)


def test_results_go_to_excel_with_no_formula(assessed, tmp_path):
    assessed.report(path := tmp_path / "results.xlsx")
    estimates = fastexcel.read_excel(path).load_sheet("Estimates", header_row=1).to_polars()
    assert sorted(estimates.filter(quantity="total").select("stock", "estimate").rows()) == sorted(
        (name, 10) for name in NAMES
    )
    with zipfile.ZipFile(path) as book:
        assert [name for name in book.namelist() if b"</f>" in book.read(name)] == []


@pytest.mark.parametrize(("name", "words"), [("report.html", "no stocks"), ("report.pdf", "print the HTML")])
def test_a_report_that_cannot_be_made_says_why(workspace, tmp_path, name, words):
    with pytest.raises(IlishError, match=words):
        workspace.report(tmp_path / name)
