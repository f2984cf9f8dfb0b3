"""Any table, written in any supported form, reads back the same."""

import csv
import io
from datetime import date

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import exported, messages, write, write_workbook
from ilish import TABLES
from ilish_services import Workspace
from ilish_warehouse import ReadOptions
from ilish_warehouse.reading.layouts._vocabulary import PLANNED

NAMES = st.sampled_from(["Hilsa", "ইলিশ", "O'Neil, J", 'a "b" c', "x;y", "=1+1", "007"])
BANGLA = str.maketrans("0123456789", "".join(chr(0x9E6 + digit) for digit in range(10)))


def cells(column):
    if column.choices:
        return st.sampled_from(column.choices)
    if column.name in ("fishing_days", "boats_out"):  # no more than a month's days, or the boats seen
        return st.just(0.125)
    return {
        "text": NAMES,
        "number": st.integers(1, 10**8).map(lambda whole: whole / 8),
        "year": st.integers(1950, 2020),
        "month": st.integers(1, 12),
        "date": st.dates(date(1970, 1, 1), date(2020, 12, 31)),
        "flag": st.booleans(),
    }[column.kind]


@st.composite
def tables(draw):
    table = draw(st.sampled_from(PLANNED))  # the others refuse values that no animal has
    columns = table.columns[: table.leading]
    key = [place for place, column in enumerate(columns) if column.name in (table.key or table.names)]
    row = st.tuples(*map(cells, columns))
    rows = draw(st.lists(row, min_size=1, max_size=4, unique_by=lambda row: tuple(row[at] for at in key)))
    return table, pl.DataFrame(rows, {column.name: column.dtype for column in columns}, orient="row")


@st.composite
def text_forms(draw):
    form = {
        "delimiter": draw(st.sampled_from(",;\t")),
        "decimal": draw(st.sampled_from(["point", "comma"])),
        "encoding": draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])),
        "date_order": draw(st.sampled_from(["dmy", "mdy"])),
    }
    return form | {name: draw(st.booleans()) for name in ("groups", "bangla", "title", "capitals")}


def spelt(value, form):
    if isinstance(value, str | bool):
        return str(value)
    text = str(value)
    if isinstance(value, date):
        text = f"{value:%d/%m/%Y}" if form["date_order"] == "dmy" else f"{value:%m/%d/%Y}"
    elif isinstance(value, float):
        text = f"{value:,}" if form["groups"] else text
        text = text.translate(str.maketrans(",.", ".,")) if form["decimal"] == "comma" else text
    return text.translate(BANGLA) if form["bangla"] else text


def save(rows, form, folder):
    """The file, and the options that a user would give for it."""
    if form == "parquet":
        rows.write_parquet(folder / "data.parquet")
        return folder / "data.parquet", ReadOptions()
    if form == "xlsx":
        return write_workbook(
            folder / "data.xlsx", Data=[["A title"], [], rows.columns, *rows.rows()]
        ), ReadOptions()
    header = [name.upper().replace("_", " ") if form["capitals"] else name for name in rows.columns]
    lines = [
        *[["A title"], []] * form["title"],
        header,
        *([spelt(cell, form) for cell in row] for row in rows.rows()),
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=form["delimiter"]).writerows(lines)
    options = ReadOptions(decimal=form["decimal"], date_order=form["date_order"])
    return write(folder / "data.csv", text.getvalue(), form["encoding"]), options


FORMS = st.one_of(text_forms(), text_forms(), st.sampled_from(["xlsx", "parquet"]))


@settings(max_examples=40)
@given(tables(), FORMS)
def test_a_table_reads_back_the_same(tmp_path_factory, drawn, form):
    (table, rows), folder = drawn, tmp_path_factory.mktemp("forms")
    path, options = save(rows, form, folder)
    workspace = Workspace(folder)
    (report,) = workspace.load(path, options=options).files
    assert messages(report, "error") == ""
    assert workspace.export(table.name).rows() == rows.sort(rows.columns).rows()


@settings(max_examples=8)
@given(st.lists(tables(), min_size=1, max_size=2), FORMS)
def test_load_and_undo_restore_every_export(tmp_path_factory, drawn, form):
    folder = tmp_path_factory.mktemp("undo")
    workspace = Workspace(folder)
    for _, rows in drawn:
        workspace.load(save(rows.head(2), "parquet", folder)[0], accept_suspect=True)
    before = {name: exported(workspace, name) for name in TABLES}
    corrected = drawn[0][1].with_columns(
        pl.col("^(catch_t|catch_kg|count|value|linf_cm|area_km2)$") * 2, note=1
    )
    path, options = save(corrected, form, folder)
    assert workspace.load(path, options=options, accept_suspect=True).files[0].outcome == "loaded"
    assert exported(workspace, drawn[0][0].name) != before[drawn[0][0].name]
    workspace.undo()
    assert {name: exported(workspace, name) for name in TABLES} == before
