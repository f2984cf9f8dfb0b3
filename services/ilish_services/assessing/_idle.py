"""Lets an assessment that has nothing to do end without planning, however many stocks there are."""

import hashlib
from importlib.metadata import version

from ilish._judging.errors import measured
from ilish_services._home import Home, read_note, write_note
from ilish_services.assessing._report import AssessReport
from ilish_services.publishing._state import State
from ilish_warehouse import progress_marks
from ilish_warehouse._runs import results_mark
from ilish_warehouse._snapshot import FORMAT


def inputs_mark(home: Home) -> str:
    """A digest of the settings, the methods and their measured errors."""
    methods = [
        (
            name,
            method.version,
            method.tables,
            method.review_adds,
            [repr(field.default) for field in method.settings.model_fields.values()],
        )
        for name, method in home.registry.items()
    ]
    inputs = (home.config_path.read_bytes(), methods, home.registry.problems, version("ilish"), measured())
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def _stamp(home: Home, basis: str) -> list[object]:
    with home.warehouse.connect() as db:
        stored = [*progress_marks(db), results_mark(db)]
    return [*stored, basis, FORMAT, *(home.snapshot.version() or ()), home.snapshot._parts_mark()]


def present_stamp(home: Home) -> list[object]:
    """It changes with the data, runs, releases, settings, methods and published files."""
    return _stamp(home, inputs_mark(home))


def note_idle(home: Home, state: State, report: AssessReport, basis: str) -> None:
    """Remember a state in which every run stands. `basis` is from before the assessment began."""
    stamp = _stamp(home, basis)
    if stamp[0] == state.catalogue.as_of and all(map(state.settled, state.tasks)) and not report.failed:
        counts = {
            "fresh": report.ran + report.fresh,
            "not_ready": report.not_ready,
            "bare": report.unreviewed,
        }
        write_note(home.path / "idle.json", {"stamp": stamp, "warnings": report.warnings, **counts})


def recall_idle(home: Home, report: AssessReport) -> bool:
    """Fill in the report, if nothing has changed since that state."""
    note = read_note(home.path / "idle.json")
    if not isinstance(note, dict) or note.keys() != {"stamp", "warnings", "fresh", "not_ready", "bare"}:
        return False
    if note["stamp"] != present_stamp(home):
        return False
    report.fresh, report.not_ready, report.warnings = note["fresh"], note["not_ready"], note["warnings"]
    report.unreviewed = note["bare"]
    return True
