"""An uploaded file is tried first, and loaded only when the data manager confirms."""

import re
import tempfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from ilish_services import Workspace
from ilish_services.dashboard._choices import Answers, show_plans, show_question
from ilish_services.dashboard._receipt import show_receipt
from ilish_services.dashboard._screen import Screen
from ilish_services.views import Words
from ilish_warehouse import FileReport, template


def show_upload(screen: Screen, workspace: Workspace) -> None:
    words, state = screen.words, st.session_state
    turn = state.setdefault("uploads", 0)  # new keys clear the file and its options after a load
    file = st.file_uploader(words("data.upload"), key=f"upload-{turn}")
    screen.offer("data.template", "ilish-template.xlsx", template)
    if file is None:
        _show_loaded(screen, state.get("loaded"))
        return
    if state.get("answers", [None])[0] != file.file_id:
        state["answers"] = (file.file_id, Answers(file.file_id))
    answers: Answers = state["answers"][1]
    trial = st.container()
    with st.expander(words("data.options")):
        terms = _ask_terms(words, workspace, answers)
    if state.get("tried", [None])[0] != (file.file_id, terms):
        state["tried"] = ((file.file_id, terms), _load(workspace, file, **terms, dry_run=True))
    with trial:
        _show_trial(screen, report := state["tried"][1], answers)
    if st.button(words("data.confirm"), type="primary", disabled=report.outcome != "loaded"):
        report = _load(workspace, file, **terms)
        state["tried"] = ((file.file_id, terms), report)
        if report.outcome == "loaded":
            state["loaded"], state["uploads"] = report, turn + 1
        st.rerun()


def _ask_terms(words: Words, workspace: Workspace, answers: Answers) -> dict[str, Any]:
    """The arguments of `Workspace.load`: the answers, and what no question asks."""
    cells = iter(st.columns(4))
    gear = next(cells).text_input(words("data.gear")).strip()
    bin_cm = next(cells).number_input(words("data.bin_cm"), min_value=0.01, value=None)
    mapping = next(cells).selectbox(words("data.mapping"), workspace.home.mappings.names(), None)
    replaces = next(cells).number_input(words("data.replaces"), min_value=1, value=None)
    more: dict[str, Any] = {"values": {"gear": gear}} if gear else {}
    more |= {"bin_cm": bin_cm} if bin_cm else {}
    flags = {name: st.checkbox(words(f"data.{name}")) for name in ("partial", "accept_suspect", "fresh")}
    options = answers.options({**more, "add_up": st.checkbox(words("data.add_up"))})
    return {"options": options, "mapping": mapping, "replaces": replaces, **flags}


def _load(workspace: Workspace, file: UploadedFile, **terms: Any) -> FileReport:
    # The name is kept for the history, but only as a name: it cannot choose a folder.
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", file.name).strip(". ")[-60:] or "upload"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, name)).write_bytes(file.getvalue())
        return workspace.load(path, **terms).files[0]


def _show_trial(screen: Screen, report: FileReport, answers: Answers) -> None:
    words = screen.words
    if report.questions:
        show_question(screen, report.questions, answers)
    elif report.outcome == "rejected":
        screen.show("common.paragraph", words("data.rejected"), "il-banner fail")
    else:
        counts = {name: getattr(report, name) for name in ("added", "unchanged", "superseded", "rejected")}
        screen.show("common.paragraph", words("data.would", **counts), "il-banner")
    show_plans(screen, report.plans, answers)
    show_receipt(screen, report.receipt)
    asked = {str(question) for question in report.questions}
    problems = [item for item in report.problems if item.message not in asked]
    if problems := [item for item in problems if not (report.command and report.command in item.message)]:
        screen.heading("data.problems", level=3)
        screen.show("site.problems", replace(report, problems=problems))
        screen.download("problems", lambda: [asdict(problem) for problem in problems])
    for table, rows in report.preview.items():
        screen.show("common.heading", f"{words('data.preview')}: {words.named('table', table)}", "", 3)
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
        show_receipt(screen, report.receipt)
        for path in map(Path, report.rest_files):
            screen.offer("data.rest", path.name, path.read_bytes)
