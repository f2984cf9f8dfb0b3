import re
import tomllib
import zipfile
from datetime import date

import pytest

from helpers import (
    CATCH,
    ROOT,
    SHARED,
    ilish,
    install_entry_point,
    messages,
    needs_shared,
    write,
    write_workbook,
)
from ilish_warehouse import ReadOptions, template
from ilish_warehouse.reading import _limits

SHAD = {"stock": "shad"}
BINS = ("length_cm", "bin_cm", "count")


def rows(workspace, table, *columns):
    return workspace.export(table).select(columns).rows()


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Species,Date,Length (mm)\nshad,2020-01-15,224\nshad,2020-01-15,224\n", {}, [(22.4, 0.1, 1)] * 2),
        ("date,length\n15.01.2020,22.4\n", {"values": SHAD, "length_unit": "cm", "bin_cm": 2}, [(22, 2, 1)]),
        (
            "midLength,2020-01-15\n21,4\n23,17\n",
            {"values": SHAD, "length_unit": "cm"},
            [(20, 2, 4), (22, 2, 17)],
        ),
        ("Length,2019\n210,4\n230,1\n", {"values": SHAD, "length_unit": "mm"}, [(20, 2, 4), (22, 2, 1)]),
        (
            "lengthClass;X2020.15.01\n21,5;4\n22,5;\n23,5;1\n",
            {"values": SHAD, "length_unit": "cm", "date_order": "ydm", "bin_cm": 1},
            [(21, 1, 4), (23, 1, 1)],
        ),
        (
            "DATE,Length_CM,Frequency\n15/01/20,22,4\n15/01/20,23,1\n",
            {"values": SHAD, "date_order": "dmy"},
            [(22, 1, 4), (23, 1, 1)],
        ),
        ("Stock,Year,Length,CatchNo\nshad,2020,225,3.5\nshad,2020,235,1\n", {}, [(22, 1, 3.5), (23, 1, 1)]),
        (
            "21,4\n23,17\n",
            {"values": SHAD | {"date": "2019"}, "length_unit": "cm", "layout": "lbspr"},
            [(20, 2, 4), (22, 2, 17)],
        ),
        (
            "2019,2020\n22,25\n27,\n",
            {"values": SHAD, "length_unit": "cm", "layout": "lbspr-raw"},
            [(22, 1, 1), (25, 1, 1), (27, 1, 1)],
        ),
        (
            "Species,Length (cm),2020-01-15,Total\nshad,20-22,4,4\nshad,22-24,1,1\nTotal,,5,5\n",
            {},
            [(20, 2, 4), (22, 2, 1)],
        ),
    ],
)
def test_length_layouts_give_lower_edges_in_centimetres(workspace, load, text, options, expected):
    assert messages(load(text, options=ReadOptions(**options)), "error") == ""
    assert sorted(rows(workspace, "lengths", *BINS)) == expected


@pytest.mark.parametrize(
    ("text", "remedies"),
    [
        ("midLength,2020-01-15\n21,4\n23,17\n", ["--stock", "--length-unit"]),
        ("stock,year,catch\nA,2001,3\n", ["--catch-unit"]),
        ("Year,trawl,survey\n2019,1.9,\n2020,1.8,52\n", ["--layout jabba-catch"]),
        ("2019,2020\n22.4,25.1\n27.0,23.8\n", ["--layout lbspr"]),
        ("stock,date,Length (cm),n\nA,2020-01-15,20,1\nA,2020-01-15,22,1\n", ["--length-is"]),
        ("trip,date,vessel,gear,area,effort,Hilsa,Poa\n1,2020-01-15,V,net,n,3,8,1\n", ["--species-from"]),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_options_that_settle_it(load, text, remedies):
    report = load(text)
    assert report.outcome == "rejected"
    assert [remedy for remedy in remedies if remedy not in messages(report, "error")] == []


def test_catches_with_years_across_and_in_other_units(workspace, load):
    load("Species,2005-06,2006-07\nA,1500,\nB,2,3\n", options=ReadOptions(catch_unit="kg"))
    load("SPECIES,Fiscal year,Catch (MT)\nC,2005-06,4\n")
    expected = [("A", 2005, 1.5), ("B", 2005, 0.002), ("B", 2006, 0.003), ("C", 2005, 4)]
    assert workspace.export("catch").rows() == expected


def test_a_logbook_with_a_column_for_each_species_keeps_its_empty_trips(workspace, load):
    header = "Trip,Date,Boat,Gear,Area,Effort,Crew,Hilsa (kg),Poa (kg),Total (kg)\n"
    load(header + "1,2020-01-15,V,net,n,3,4,8,1,9\n2,2020-01-16,V,net,n,3,4,,,\n")
    found = rows(workspace, "logbook", "trip", "species", "catch_kg", "crew")
    assert found == [("1", "Hilsa", 8, "4"), ("1", "Poa", 1, "4"), ("2", "Hilsa", 0, "4")]


def test_the_two_files_of_cmsy(workspace, load):
    load('Stock,yr,ct,bt,,\nshad,2019,410,"NA",,\nshad,2020,455,1.8,,\n')
    load("Region,Stock,Resilience,r.low,r.hi,stb.low,stb.hi,btype\nBay,shad,Very low,NA,NA,0.5,0.9,CPUE\n")
    assert rows(workspace, "catch", "year", "catch_t") == [(2019, 410), (2020, 455)]
    assert rows(workspace, "index", "year", "value") == [(2020, 1.8)]
    assert rows(workspace, "priors", "r_low", "start_high", "index_type") == [(None, 0.9, "relative")]
    assert rows(workspace, "life_history", "resilience") == [("Very low",)]


@pytest.mark.parametrize("order", [1, -1])
def test_the_three_files_of_jabba_in_either_order(workspace, load, order):
    files = {
        "jabba-catch": "Year,trawl,nets\n2019,400,10\n",
        "jabba-cpue": "Year,trawl,survey\n2019,1.9,\n2020,1.8,52\n",
        "jabba-se": "Year,trawl,survey\n2019,0.2,\n2020,0.25,0.3\n",
    }
    for layout, text in list(files.items())[::order]:
        assert load(text, options=ReadOptions(layout=layout, values=SHAD)).outcome == "loaded"
    assert rows(workspace, "catch", "fleet", "catch_t") == [("nets", 10), ("trawl", 400)]
    expected = [("survey", 52, 0.3), ("trawl", 1.9, 0.2), ("trawl", 1.8, 0.25)]
    assert rows(workspace, "index", "index", "value", "cv") == expected


def test_a_workbook_of_several_sheets_names_its_faults_by_sheet_and_row(workspace, tmp_path):
    def book(count):
        lengths = [["Samples"], [], ["Species", "Date", "Gear", "Length (mm)", "Bin (mm)", "Count"]]
        lengths.append(["A", date(2020, 3, 4), "net", 210, 10, count])
        catch = [["stock", "year", "catch_t"], ["A", 2001, 0.1234567890123]]
        return write_workbook(
            tmp_path / "data.xlsx", Catch=catch, Lengths=lengths, Notes=[["Ask the office"]]
        )

    (report,) = workspace.load(book("many")).files
    assert "sheet 'Lengths', row 4, column 'Count', value 'many'" in messages(report, "error")
    (report,) = workspace.load(book(3)).files
    assert "sheet 'Notes': This sheet was passed over" in messages(report, "warning")
    assert rows(workspace, "lengths", "date", *BINS) == [(date(2020, 3, 4), 21, 1, 3)]
    assert rows(workspace, "catch", "catch_t") == [(0.1234567890123,)]


def test_each_sheet_of_one_workbook_can_be_loaded_by_itself(workspace, tmp_path):
    sheets = {name: [["year", "catch_t"], [2001, size]] for size, name in enumerate("AB")}
    path = write_workbook(tmp_path / "catch.xlsx", **sheets)
    for name in "ABA":
        workspace.load(path, options=ReadOptions(sheet=name, values={"stock": name}))
    assert (workspace.export("catch").rows(), workspace.loads().height) == (
        [("A", 2001, 0), ("B", 2001, 1)],
        2,
    )


def test_the_template_is_understood_sheet_by_sheet(workspace, tmp_path):
    path = tmp_path / "template.xlsx"
    path.write_bytes(template())
    (report,) = workspace.load(path).files
    assert [item.message for item in report.problems] == ["It has a header but no rows."]


def test_a_mapping_is_saved_and_reused(workspace, tmp_path):
    first, second = (write(tmp_path / f"{year}.csv", f"মাছ,সাল,ওজন\nA,{year},2000\n") for year in (2001, 2002))
    options = ["--map", "মাছ=stock", "--map", "সাল=year", "--map", "ওজন=catch", "--catch-unit", "kg"]
    ilish("load", first, *options, "--save-mapping", "office")
    assert workspace.load(second, mapping="office").ok
    assert workspace.export("catch").rows() == [("A", 2001, 2), ("A", 2002, 2)]
    assert "cannot name a mapping" in ilish("load", first, "--save-mapping", "../up", code=1).stderr


def test_another_office_adds_a_reader(workspace, tmp_path, monkeypatch):
    page = (ROOT / "docs" / "readers.md").read_text(encoding="utf-8")
    code, project = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    ((group, points),) = tomllib.loads(project)["project"]["entry-points"].items()
    ((name, module),) = points.items()
    install_entry_point(tmp_path / "site", name, module, group)
    write(tmp_path / "site" / f"{module}.py", code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    write(tmp_path / "in" / "a.json", '[["stock", "year", "catch_t"], ["A", 2001, 3]]')
    ilish("load", tmp_path / "in")
    assert workspace.export("catch").rows() == [("A", 2001, 3)]


@pytest.mark.parametrize(
    ("limit", "words"), [("FILE_BYTES", "bytes"), ("ROWS", "rows"), ("COLUMNS", "columns")]
)
def test_a_file_past_a_limit_is_refused(load, monkeypatch, limit, words):
    monkeypatch.setattr(_limits, limit, 2)
    assert f"limit of 2 {words}" in messages(load(CATCH + "A,2001,1\nA,2002,1\nA,2003,1\n"), "error")


def test_a_workbook_is_measured_before_it_is_read(workspace, tmp_path, monkeypatch):
    far = write_workbook(tmp_path / "far.xlsx", Data=[["stock"], *[[]] * 100_000, [None] * 999 + [1]])
    assert "cells in a sheet" in messages(workspace.load(far).files[0], "error")
    with zipfile.ZipFile(far) as package:
        monkeypatch.setattr(_limits, "UNPACKED_BYTES", sum(part.file_size for part in package.infolist()) - 1)
    assert "when unpacked" in messages(workspace.load(far).files[0], "error")
    far.write_bytes(far.read_bytes()[:500])
    assert "damaged" in messages(workspace.load(far).files[0], "error")


@needs_shared
@pytest.mark.parametrize(
    ("name", "options", "first", "samples"),
    [
        ("POL89afreq.csv", {"length_unit": "cm"}, (15, 1), 9),
        ("Frecuencia_tallas_Venus.csv", {"length_unit": "mm"}, (2.9, 0.2), 4),
        ("iu2.csv", {"length_unit": "mm", "date_order": "dmy"}, (4.5, 0.5), 23),
    ],
)
def test_real_files_are_refused_bare_and_load_with_options(workspace, name, options, first, samples):
    path = SHARED / "data" / "raw" / name
    assert "--stock" in messages(workspace.load(path).files[0], "error")
    assert workspace.load(path, options=ReadOptions(values=SHAD, **options)).ok
    lengths = workspace.export("lengths")
    assert (min(lengths.select("length_cm", "bin_cm").rows()), lengths["date"].n_unique()) == (first, samples)


@needs_shared
@pytest.mark.parametrize(
    ("name", "cause"), [("1995mltable.xls", "counts at length"), ("Exchange1.zip", "zip archive")]
)
def test_real_files_that_hold_no_table_are_refused_with_their_cause(workspace, name, cause):
    assert cause in messages(workspace.load(SHARED / "data" / "raw" / name).files[0], "error")
