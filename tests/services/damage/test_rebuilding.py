"""The snapshot and stored results hold nothing that cannot be made again, and so they are."""

import gzip
import json

import pytest

from helpers import CATCH, serving, write
from ilish import IlishError
from ilish_warehouse import _results
from injuries import cut, doctor, failing, scribble


@pytest.fixture
def assessed(workspace, load):
    load(CATCH + "A,2001,10\n")
    workspace.assess()
    return workspace


def published(workspace):
    snapshot = workspace.home.snapshot
    (entry,) = snapshot.index()["stocks"]
    results = [item["result"] for item in snapshot.part(entry["page"])["assessments"]]
    return entry, [snapshot.content(name) for name in (*results, f"{results[0]}-draws")]


def change_a_word(path):
    path.write_bytes(path.read_bytes().replace(b"below_limit", b"healthy"))


def test_whatever_file_of_the_snapshot_is_harmed_an_idle_assessment_writes_it_anew(assessed):
    snapshot, before = assessed.home.snapshot, published(assessed)
    retired = snapshot.index()["retired"]
    parts = [path for path in sorted(snapshot.folder.glob("parts/*")) if path.stem not in retired]
    harms = [cut, scribble, lambda path: cut(path, 0), lambda path: path.unlink()]
    index = snapshot.folder / "index.json"
    cases = [(index, harm) for harm in (*harms, change_a_word)]
    for path, harm in [*cases, *((path, harms[place % 4]) for place, path in enumerate(parts))]:
        harm(path)
        assert not snapshot._is_whole()
        assert assessed.assess().ran == 0
        assert (snapshot._is_whole(), published(assessed)) == (True, before)


def test_a_report_a_restore_and_the_doctor_each_mend_it(assessed, tmp_path):
    backup, before, folder = assessed.backup(), published(assessed), assessed.home.snapshot.folder
    for mend in (
        lambda: assessed.report(tmp_path / "report.xlsx"),
        lambda: assessed.restore(backup),
        lambda: failing(assessed),
    ):
        for pattern in ("index.json", "parts/run-*"):
            for path in folder.glob(pattern):
                cut(path)
            mend()
            assert published(assessed) == before
    assert doctor(assessed)["snapshot"].verdict == "pass"


def test_the_dashboard_mends_it_or_says_why_it_cannot(toys_installed, assessed, page):
    from playwright.sync_api import expect

    home = assessed.home
    cut(home.snapshot.folder / "index.json")
    with serving(home.path) as address:
        page.goto(address)
        expect(page.get_by_text("Below limit").first).to_be_visible()
        for path in home.snapshot.folder.glob("parts/*"):
            cut(path)
        page.goto(f"{address}?stock=A")
        expect(page.get_by_text("Total catch").first).to_be_visible()
        home.warehouse.path.unlink()  # as on a host that has only the snapshot
        cut(home.snapshot.folder / "index.json")
        page.goto(address)
        expect(page.get_by_text("index.json is missing or damaged")).to_be_visible()


def alter(workspace, column, change, method="total"):
    with workspace.home.warehouse.connect() as db:
        query = f"SELECT run_id, {column} FROM results JOIN runs USING (run_id) WHERE method = ?"
        ((run_id, value),) = db.execute(query, [method]).fetchall()
        db.execute(f"UPDATE results SET {column} = ? WHERE run_id = ?", [change(value), run_id])


def with_fields(**fields):
    return lambda text: json.dumps({**json.loads(text), **fields})


def in_document(change):
    return lambda packed: gzip.compress(change(gzip.decompress(packed)).encode())


@pytest.mark.parametrize("change", [with_fields(novelty=1), with_fields(format=99), lambda text: text[:-9]])
def test_an_unreadable_summary_costs_one_refit(assessed, change):
    alter(assessed, "summary", change)
    assert assessed.statuses()[0].status == "unknown"
    assert "Run `ilish assess`" in failing(assessed)["stale_stocks"]
    report = assessed.assess()
    assert (report.ran, report.fresh, assessed.statuses()[0].status) == (1, 1, "below_limit")


def test_an_unreadable_document_is_refitted_when_another_method_needs_it(assessed):
    alter(assessed, "document", in_document(with_fields(novelty=1)))
    report = assessed.assess(methods=["double"], force=True)
    assert (report.ran, report.failed) == (2, 0)


def test_unreadable_draws_are_refitted_when_the_snapshot_or_a_caller_needs_them(assessed):
    alter(assessed, "draws", lambda packed: packed[:50])
    (assessed.home.snapshot.folder / "index.json").unlink()
    assert (assessed.assess().ran, len(assessed.result("A", "total").draws["spr"])) == (1, 200)
    alter(assessed, "draws", lambda packed: packed[:50], "double")
    with pytest.raises(IlishError, match="to refit it"):
        assessed.result("A", "double")
    assert assessed.assess().ran == 1


def test_the_doctor_fails_if_mending_the_snapshot_finds_a_result_unreadable(assessed):
    alter(assessed, "document", lambda packed: b"junk")
    cut(assessed.home.snapshot.folder / "index.json")
    assert list(failing(assessed)) == ["stale_stocks"]


def test_a_result_of_an_earlier_format_is_migrated_and_not_refitted(assessed, monkeypatch):
    def as_it_was(text):
        document = json.loads(text)
        document["leading"] = document.pop("headline")
        return json.dumps(document)

    def step(document):
        document["headline"] = document.pop("leading")
        return document

    for method in ("total", "double"):
        alter(assessed, "summary", as_it_was, method)
        alter(assessed, "document", in_document(as_it_was), method)
    monkeypatch.setitem(_results.STEPS, _results.FORMAT, step)
    for module in ("_results", "_runs"):
        monkeypatch.setattr(f"ilish_warehouse.{module}.FORMAT", _results.FORMAT + (module == "_results"))
    (assessed.home.snapshot.folder / "index.json").unlink()
    assert (assessed.assess().ran, assessed.result("A", "total").headline) == (0, ["total", "spr"])
    assert json.loads(published(assessed)[1][0])["headline"] == ["total", "spr"]


def test_damaged_notes_cost_nothing(assessed):
    for name in ("idle.json", "arrival.json", "methods.json", "backup.json"):
        write(assessed.home.path / name, '{"stamb": []}')
    assert (assessed.assess().fresh, failing(assessed)) == (2, {})
