"""Questions, the command that answers them, the memory of answers, and receipts."""

import json
import os
import shlex
import subprocess

import pytest
from typer.testing import CliRunner

from helpers import CATCH, ILISH, LENGTHS, messages, write, write_workbook
from ilish_services.cli._app import app
from ilish_services.scheduler._inbox import Inbox
from ilish_warehouse import ReadOptions
from ilish_warehouse.loading._past_units import dropped_units

UNFAMILIAR = "Waktu,Nama lokal,Ukur!\n03/04/2022,Kerapu,210\n03/05/2022,Kakap,245\n"


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def fish(workspace):
    return workspace.export("lengths").select("stock", "date", "length_cm").cast({"date": str}).rows()


def test_a_refusal_has_every_question_and_a_command_that_loads_the_file(workspace, tmp_path):
    refused = run("load", write(tmp_path / "an office's.csv", UNFAMILIAR), "--json")
    (report,) = json.loads(refused.stdout)["files"]
    assert (refused.exit_code, workspace.loads().height) == (1, 0)
    assert [each["topic"] for each in report["questions"]] == [
        "table",
        "lacks",
        "lacks",
        "unit",
        "date_order",
    ]
    assert report["questions"][3]["choices"][0]["flags"] == ["--length-unit", "mm"]
    assert report["command"] in refused.stderr
    assert run(*shlex.split(report["command"])[1:]).exit_code == 0
    assert fish(workspace) == [("Kakap", "2022-05-03", 24.5), ("Kerapu", "2022-04-03", 21)]


def test_the_command_keeps_the_options_and_the_working_folder(tmp_path):
    path = write(tmp_path / "a.csv", "Year,Catch\n2018,3\n")
    said = run("load", path, "--stock", "A b", "--dry-run", "--home", tmp_path / "other").stderr
    assert f'--stock "A b" --catch-unit t --dry-run --home {tmp_path / "other"}' in said


@pytest.mark.skipif(os.name == "nt", reason="it needs a pseudo-terminal")
def test_a_terminal_is_asked(workspace, tmp_path):
    main, terminal = os.openpty()
    os.write(main, b"\n\n\n7\n2\n2\n")  # the likely answers, then a unit of 7, then cm, then month first
    path = write(tmp_path / "a.csv", UNFAMILIAR.replace("210", "110").replace("245", "124"))
    done = subprocess.run(
        [*ILISH, "load", path], stdin=terminal, stderr=terminal, stdout=subprocess.PIPE, timeout=300
    )
    said = os.read(main, 10_000).decode()
    for end in (main, terminal):
        os.close(end)
    assert (done.returncode, "1. lengths of fish" in said) == (0, True), said
    assert fish(workspace) == [("Kakap", "2022-03-05", 124), ("Kerapu", "2022-03-04", 110)]


def test_answers_are_remembered_until_their_load_is_undone(workspace, load):
    options = ReadOptions(
        columns={"Nama lokal": "stock", "Ukur!": "length"}, length_unit="mm", date_order="dmy"
    )
    assert load(UNFAMILIAR, options=options, dry_run=True).outcome == "loaded"
    following = "Ukur!,Waktu,Nama lokal\n300,03/06/2022,Kerapu\n"
    assert load(following).questions
    load(UNFAMILIAR, options=options)
    assert load(following, fresh=True).questions
    assert "the headers of load 1" in messages(load(following), "note")
    # An order that the file itself shows beats the remembered one.
    assert load("Waktu,Nama lokal,Ukur!\n07/25/2022,Kerapu,310\n").outcome == "loaded"
    assert fish(workspace)[2:] == [("Kerapu", "2022-06-03", 30), ("Kerapu", "2022-07-25", 31)]
    for _ in range(3):
        workspace.undo()
    assert load(following).questions


def test_next_years_columns_do_not_hide_a_known_file(workspace, load):
    load("Species,2018,2019\nA,1000,2000\n", options=ReadOptions(catch_unit="kg"))
    assert load("Species,2019,2020 (P)\nA,2000,3000\n").outcome == "loaded"
    assert load("In tonnes\nSpecies,2021,2022\nA,4,5\n").outcome == "loaded"
    assert workspace.export("catch")["catch_t"].to_list() == [1, 2, 3, 4, 5]


def test_a_stock_is_remembered_only_for_files_of_the_same_name(workspace, tmp_path):
    def load(name, day, **options):
        path = write(tmp_path / name, f"date,length\n2022-03-{day},210\n")
        return workspace.load(path, options=ReadOptions(**options)).files[0]

    load("hilsa March 2022.csv", 14, values={"stock": "Hilsa", "gear": "net"}, length_unit="mm")
    (question,) = load("poa March 2022.csv", 15).questions
    assert [choice.answer["values"]["stock"] for choice in question.choices] == ["Poa", "Hilsa"]
    load("poa March 2022.csv", 15, values={"stock": "Poa"})
    load("hilsa_2022-04.csv", 16)
    found = workspace.export("lengths").select("stock", "gear", "length_cm").rows()
    assert found == [("Hilsa", "net", 21), ("Hilsa", "net", 21), ("Poa", "unspecified", 21)]


def test_a_code_page_is_remembered(workspace, load):
    text = "stock,year,catch_t,Примечание\nСельдь,2005,1,\n"  # noqa: RUF001
    load(text, "cp1251", options=ReadOptions(encoding="cp1251"))
    assert load(text.replace("2005", "2006"), "cp1251").outcome == "loaded"
    assert workspace.export("catch")["stock"].to_list() == ["Сельдь"] * 2


def test_sheets_named_after_species_are_not_merged(workspace, tmp_path):
    sheets = {name: [["Year", "Catch (t)"], [2018, size]] for size, name in enumerate(["Hilsa", "Poa"], 1)}
    path = write_workbook(tmp_path / "a.xlsx", **sheets)
    assert run("load", path, *workspace.load(path).files[0].arguments).exit_code == 0
    assert workspace.export("catch").rows() == [("Hilsa", 2018, 1), ("Poa", 2018, 2)]


def test_a_receipt_sets_the_file_beside_what_was_there(load):
    load(LENGTHS + "A,2020-01-15,net,20,2,5\nA,2020-02-15,net,24,2,1\n")
    report = load("Species,Date,TL (mm)\nA,2021-03-04,210\nA,2021-03-05,300\nB,2021-03-04,90\n", dry_run=True)
    assert list(report.receipt.text()) == [
        "A (lengths): 2 rows, 2021-03-04 to 2021-03-05, 2 fish, 21-31 cm, bins of 1 cm. "
        "Before: 2 rows, 2020-01-15 to 2020-02-15, 6 fish, 20-26 cm, bins of 2 cm.",
        "B (lengths): 1 row, 2021-03-04, 1 fish, 9-10 cm, bins of 1 cm. Before: nothing.",
        "Units as read: mm for 'TL (mm)'.",
    ]
    drawn = [(point.is_new, point.x, point.y) for point in report.receipt.points if point.stock == "A"]
    assert drawn == [(False, 20, 5), (False, 24, 1), (True, 21, 1), (True, 30, 1)]


def test_a_dry_run_shows_the_plan_and_a_load_its_receipt(tmp_path):
    path = write(tmp_path / "a.csv", "Species,Year,Catches (kg),Clerk\nA,2018,125000,me\n")
    shown = " ".join(run("load", path, "--dry-run").stdout.split())
    assert "Catches (kg) catch kg its header Clerk keep no method uses it" in shown
    assert "A (catch): 1 row, 2018, 125 t. Before: nothing." in run("load", path).stdout


def test_effort_in_another_unit_than_before_is_pointed_out(load):
    header = "Date,Boat,Effort ({}),Species,Catch (kg)\n2022-03-1{},B1,5,A,3\n"
    load(header.format("days", 4))
    assert "Effort is in hours here, and in days in load 1" in messages(
        load(header.format("hours", 5)), "warning"
    )


@pytest.mark.parametrize(
    ("options", "extra", "words"),
    [
        ({"columns": {"Catches (kg)": "catch_t"}}, None, "'Catches (kg)' was read in t"),
        ({"columns": {"Hasil": "catch_t"}, "catch_unit": "kg"}, None, "in spite of --catch-unit kg"),
        ({"columns": {"Panjang (mm)": "length_cm"}}, None, "'Panjang (mm)' was read in cm"),
        ({"catch_unit": "t"}, '{"unit":"kg"}', "its column of units says kg"),
        ({"columns": {"Hasil (kg)": "catch"}, "catch_unit": "kg"}, None, None),
        ({"columns": {"Hasil (t)": "catch_t", "Jenis": "stock"}}, '{"unit":"tonnes"}', None),
    ],
)
def test_past_loads_that_could_have_dropped_a_unit_are_named(workspace, load, options, extra, words):
    load(CATCH + "A,2001,1\n")
    with workspace.home.warehouse.connect() as db:
        db.execute("UPDATE loads SET options = ?", [json.dumps(options)])
        db.execute("UPDATE catch_records SET extra = ?", [extra])
        assert dropped_units(db) == []
        db.execute("DELETE FROM readings")  # as the first release left it
        found = dropped_units(db)
    assert [words in sentence and "--replaces 1" in sentence for sentence in found] == [True] * bool(words)


def test_an_export_can_start_with_a_byte_order_mark(load):
    load(CATCH + "ইলিশ,2001,1\n")
    plain = run("export", "catch").stdout_bytes
    assert (plain[:5], run("export", "catch", "--bom").stdout_bytes) == (b"stock", b"\xef\xbb\xbf" + plain)


def test_the_inbox_asks_and_then_remembers(workspace):
    def drop(name, text):
        write(workspace.home.inbox / name, text)
        inbox = Inbox(workspace)
        assert len([report for _ in range(3) for report in inbox.collect()]) == 1

    drop("march.csv", UNFAMILIAR)
    rejected = workspace.home.inbox / "rejected" / "march.csv"
    report = rejected.with_name("march.csv.report.txt").read_text(encoding="utf-8")
    _, *answers = shlex.split(report.partition("this loads it: ilish load ")[2].splitlines()[0])
    assert run("load", rejected, *answers).exit_code == 0
    drop("april.csv", UNFAMILIAR.replace("/2022", "/2023"))
    assert len(fish(workspace)) == 4
