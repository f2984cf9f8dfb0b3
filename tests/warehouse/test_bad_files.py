"""Files that are damaged, oddly named, or small on disk and huge in memory."""

import json
import os
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import polars as pl
import pytest

import sheets
from helpers import CATCH, messages, write, write_workbook
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._files import UNREADABLE

ROWS = [["Species", "Year", "Catch (t)"], ["A", 2018, 1.5], ["B", 2019, 2]]
CELL = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
CAPPED = """
import json, resource, sys
from ilish_services import Workspace
workspace = Workspace()
workspace.load(sys.argv.pop(1))  # so that the libraries' threads have their stacks
used = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmData"))
resource.setrlimit(resource.RLIMIT_DATA, (1024 * used + 700_000_000,) * 2)
print(json.dumps([workspace.load(path).files[0].problems[0].message for path in sys.argv[1:]]))
"""


def repacked(source, target, changed):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, changed.get(name, old.read(name)))
    return target


def with_sheet(folder, name, rows, text="x"):
    parts = {
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst><si><t>{text}</t></si></sst>",
    }
    return repacked(write_workbook(folder / "plain.xlsx", Data=ROWS), folder / name, parts)


def open_document(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        package.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_rows(rows):
    lines = ("".join(CELL.format("", cell) for cell in row) for row in rows)
    return "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)


def test_an_ods_workbook_with_its_million_blank_rows(tmp_path):
    blank = '<table:table-cell table:number-columns-repeated="1024"/>'
    rows = f'{ods_rows(ROWS)}<table:table-row table:number-rows-repeated="1048000">{blank}</table:table-row>'
    found = sheets.read(open_document(tmp_path / "a.ods", rows))
    assert found.rows("catch", "stock", "year", "catch_t") == [("A", 2018, 1.5), ("B", 2019, 2)]


def test_a_sheet_whose_cells_state_no_place_is_read(tmp_path):
    cells = ("".join(f'<c t="str"><v>{cell}</v></c>' for cell in row) for row in ROWS)
    path = with_sheet(tmp_path, "a.xlsx", "".join(f"<row>{row}</row>" for row in cells))
    assert sheets.read(path).rows("catch", "catch_t") == [(1.5,), (2,)]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_files_that_would_fill_the_memory_are_refused_under_a_cap(tmp_path):
    one = "<c><v>1</v></c>"
    shared = "".join(f'<row r="{row}"><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(1, 100_001))
    repeated = CELL.format(' table:number-columns-repeated="1000"', "x")
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(_limits.FILE_BYTES + 1)  # it takes no room on the disk
    files = {
        with_sheet(
            tmp_path, "a.xlsx", f'<row>{one * 1000}</row><row r="1000000">{one}</row>'
        ): "cells in a sheet",
        with_sheet(
            tmp_path, "b.xlsx", f"<row>{'<c/>' * 16000}{one}</row>{'<row/>' * 9000}<row>{one}</row>"
        ): "columns",
        with_sheet(tmp_path, "c.xlsx", shared, "x" * 30_000): "characters in a workbook's cells",
        open_document(
            tmp_path / "d.ods",
            f'<table:table-row table:number-rows-repeated="1000000">{repeated}</table:table-row>',
        ): "cells in a sheet",
        write(tmp_path / "e.csv", f"{CATCH}A,2001,1\n{'x' * 5_000_000},2001,1\n"): "characters in a line",
        write(tmp_path / "f.csv", f"{CATCH}{'x' * 50_000},2001,1\n"): "A name has at most",
        write(tmp_path / "g.csv", CATCH[:-1] + "," * 1900 + "\n" * 3_000_000): "short lines",
        huge: "4,000,000,000 bytes",
    }
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, tmp_path / "plain.xlsx", *files],
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    for words, message in zip(files.values(), json.loads(done.stdout), strict=True):
        assert words in message


def test_an_oversized_file_is_not_even_opened(workspace, tmp_path, monkeypatch):
    path = write(tmp_path / "a.csv", CATCH)
    monkeypatch.setattr(_limits, "FILE_BYTES", 2)
    monkeypatch.setattr("hashlib.file_digest", lambda *_: pytest.fail("it was hashed"))
    assert "limit of 2 bytes" in messages(workspace.load(path).files[0], "error")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize("name", [os.fsdecode(b"caf\xe9"), "ই" * 82], ids=["latin-1", "bangla"])
def test_any_name_that_a_file_can_have(workspace, tmp_path, name):
    write(tmp_path / "in" / f"{name}.csv", CATCH + "A,2001,1\nA,2002,x\n")
    write(tmp_path / "in" / f"{name}.md", "")
    report = workspace.load(tmp_path / "in", partial=True)
    assert [file.outcome for file in report.files] == ["loaded", "passed_over"]
    assert Path(report.files[0].rest_files[0]).exists()
    json.dumps(report.to_json(), ensure_ascii=False).encode()


def samples(folder):
    """A small file for each reader."""
    text = "Landings (t)\nSpecies,District,2018,2019\nA,x,1,2\n,y,3,4\nTotal,,4,6\n"
    pl.DataFrame(ROWS[1:], ROWS[0], orient="row").write_parquet(folder / "a.parquet")
    with zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", text)
    return [
        write(folder / "a.csv", text),
        write(
            folder / "b.csv", "Species;Year;Month;Length (mm);N\nA;2021;Mar;<100;3\nA;2021;Mar;100-120;5\n"
        ),
        write(
            folder / "c.csv",
            "Date,Boat,Effort,Species,Weight,Unit\n2022-03-14,B1,5,A,12,kg\n,,,B,3,g\n",
            "utf-16",
        ),
        write(
            folder / "a.ss", "20 22 24\n#_yr month fleet sex part Nsamp data\n2018 7 1 0 0 9 1 2 6\n-9999 0\n"
        ),
        write_workbook(folder / "a.xlsx", Data=ROWS),
        open_document(folder / "a.ods", ods_rows(ROWS)),
        folder / "a.parquet",
        folder / "a.zip",
    ]


def injured(content, draw):
    content = bytearray(content)
    for _ in range(draw.choice([1, 1, 2, 8])):
        start = draw.randrange(len(content) or 1)
        piece = draw.choice(
            [b"", draw.randbytes(1), b"9" * 9, b'"', b",", b"\n", b"-", content[start : start + 20]]
        )
        content[start : start + draw.choice([0, 1, 1, 6, len(content) * (draw.random() < 0.2)])] = piece
    return bytes(content)


def fuzz(folder, seeds):
    """Yields each injured file, and what was said of it. Nothing may be raised."""
    for sample in samples(folder):
        for seed in seeds:
            draw, path = random.Random(seed), folder / f"injured{sample.suffix}"
            if zipfile.is_zipfile(sample) and seed % 2:  # inside a part, where no checksum stops it
                with zipfile.ZipFile(sample) as package:
                    name = draw.choice([name for name in package.namelist() if "theme" not in name])
                    repacked(sample, path, {name: injured(package.read(name), draw)})
            else:
                path.write_bytes(injured(sample.read_bytes(), draw))
            yield sample, seed, sheets.read(path, values={"stock": "A"}).said("error")


def test_an_injured_file_is_read_or_refused_with_a_cause(tmp_path):
    said = list(fuzz(tmp_path, range(40)))
    assert 0 < sum(bool(errors) for *_, errors in said) < len(said)
    # A library may fail in its own way. A fault of ours would show in a text file.
    assert [each for each in said if UNREADABLE in each[2] and each[0].suffix in (".csv", ".ss")] == []
