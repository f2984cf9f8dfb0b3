"""An uploaded file is tried first, and loaded only when the data manager confirms."""

import re
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from ilish_services import Workspace
from ilish_services.dashboard._screen import Screen
from ilish_services.views import Words
from ilish_warehouse import FileReport, ReadOptions, template
from ilish_warehouse.reading import LAYOUTS, CatchUnit, DateOrder, DecimalMark, LengthIs, LengthUnit

_CHOICES = {
    "date_order": get_args(DateOrder),
    "decimal": get_args(DecimalMark),
    "length_unit": get_args(LengthUnit),
    "catch_unit": get_args(CatchUnit),
    "length_is": get_args(LengthIs),
    "layout": LAYOUTS,
}


def show_upload(screen: Screen, workspace: Workspace) -> None:
    words, state = screen.words, st.session_state
    turn = state.setdefault("uploads", 0)  # new keys clear the file and its options after a load
    file = st.file_uploader(words("data.upload"), key=f"upload-{turn}")
    screen.offer("data.template", "ilish-template.xlsx", template)
    if file is None:
        _show_loaded(screen, state.get("loaded"))
        return
    with st.expander(words("data.options")):
        terms = _ask_terms(words, workspace)
    if state.get("tried", [None])[0] != (file.file_id, terms):
        state["tried"] = ((file.file_id, terms), _load(workspace, file, **terms, dry_run=True))
    _show_trial(screen, report := state["tried"][1])
    if st.button(words("data.confirm"), type="primary", disabled=report.outcome != "loaded"):
        report = _load(workspace, file, **terms)
        state["tried"] = ((file.file_id, terms), report)
        if report.outcome == "loaded":
            state["loaded"], state["uploads"] = report, turn + 1
        st.rerun()


def _ask_terms(words: Words, workspace: Workspace) -> dict[str, Any]:
    """The arguments of `Workspace.load`."""
    cells = iter([column for _ in range(4) for column in st.columns(4)])
    stated: dict[str, Any] = {
        name: next(cells).selectbox(words(f"data.{name}"), choices, None)
        for name, choices in _CHOICES.items()
    }
    stated |= {
        name: next(cells).text_input(words(f"data.{name}")) or None
        for name in ("sheet", "encoding", "species_from")
    }
    stated["bin_cm"] = next(cells).number_input(words("data.bin_cm"), min_value=0.01, value=None)
    values = {name: next(cells).text_input(words(f"data.{name}")).strip() for name in ("stock", "gear")}
    mapping = next(cells).selectbox(words("data.mapping"), workspace.home.mappings.names(), None)
    replaces = next(cells).number_input(words("data.replaces"), min_value=1, value=None)
    lines = (line.rpartition("=") for line in st.text_area(words("data.columns")).splitlines())
    options = ReadOptions(
        **stated,
        values={name: text for name, text in values.items() if text},
        columns={header.strip(): column.strip() for header, _, column in lines if header},
    )
    flags = {name: st.checkbox(words(f"data.{name}")) for name in ("partial", "accept_suspect")}
    return {"options": options, "mapping": mapping, "replaces": replaces, **flags}


def _load(workspace: Workspace, file: UploadedFile, **terms: Any) -> FileReport:
    # The name is kept for the history, but only as a name: it cannot choose a folder.
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", file.name).strip(". ")[-60:] or "upload"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, name)).write_bytes(file.getvalue())
        return workspace.load(path, **terms).files[0]


def _show_trial(screen: Screen, report: FileReport) -> None:
    words = screen.words
    if report.outcome == "rejected":
        screen.show("common.paragraph", words("data.rejected"), "il-banner fail")
    else:
        counts = {name: getattr(report, name) for name in ("added", "unchanged", "superseded", "rejected")}
        screen.show("common.paragraph", words("data.would", **counts), "il-banner")
    if report.problems:
        screen.heading("data.problems", level=3)
        screen.show("site.problems", report)
        screen.download("problems", lambda: [asdict(problem) for problem in report.problems])
    for table, rows in report.preview.items():
        screen.show("common.heading", f"{words('data.preview')}: {table}", "", 3)
        screen.show(
            "common.table",
            [{name: "" if cell is None else str(cell) for name, cell in row.items()} for row in rows],
        )


def _show_loaded(screen: Screen, report: FileReport | None) -> None:
    if report:
        screen.show(
            "common.paragraph",
            screen.words("data.loaded", load=report.load_id, added=report.added),
            "il-banner",
        )
        for path in map(Path, report.rest_files):
            screen.offer("data.rest", path.name, path.read_bytes)
