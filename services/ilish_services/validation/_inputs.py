"""Chooses among the files beside a truth file, and makes them all that a warehouse holds."""

import hashlib
import re
import shutil
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from ilish import TABLES, IlishError, shortlist, suggest
from ilish_services._home import read_note, write_note
from ilish_services._workspace import Workspace
from ilish_warehouse import FileReport, is_table_file

NOTE = "validate.json"  # marks a working folder as made for scoring, and says what it holds
_FROM_ANSWERS = re.compile("assessed|truth", re.IGNORECASE)


@dataclass(frozen=True)
class Sources:
    """`only` and `without` name tables or files. `derived` names files that were made from the answers."""

    only: Collection[str] = ()
    without: Collection[str] = ()
    derived: Collection[str] = ()


@dataclass(frozen=True)
class Loaded:
    """`derived_stocks` are those with rows in a derived file."""

    files: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # with the reason
    derived_stocks: list[str] = field(default_factory=list)


def offered_files(truth: Path, sources: Sources) -> tuple[list[Path], dict[str, str]]:
    """The files that may be loaded, as far as their names tell, and why each other one may not."""
    paths = {
        path.name: path
        for path in sorted(truth.parent.iterdir())
        if is_table_file(path) and not path.samefile(truth)
    }
    for name in (*sources.only, *sources.without):
        if name not in TABLES and name not in paths:
            choices = suggest(name, [*TABLES, *paths])
            raise IlishError(f"'{name}' is no table, nor a file beside the truth. {choices}")
    for name in sources.derived:
        if name not in paths:
            raise IlishError(f"There is no file '{name}' beside the truth. {suggest(name, paths)}")
    left_out = {}
    for name in paths.keys() - set(sources.derived):
        if name in sources.without:
            left_out[name] = "as asked"
        elif _FROM_ANSWERS.search(name):
            left_out[name] = "its name says that it comes from the answers. Score it apart, with --derived"
    return [path for name, path in paths.items() if name not in left_out], dict(sorted(left_out.items()))


def load_only(workspace: Workspace, truth: Path, sources: Sources, again: bool = False) -> Loaded:
    """Runs are keyed by content, so fits outlive the swap wherever their data come back the same."""
    paths, left_out = offered_files(truth, sources)
    recipe = {
        "files": {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in paths},
        "left_out": left_out,
        **{name: sorted(names) for name, names in vars(sources).items()},
    }
    note = workspace.home.path / NOTE
    last = read_note(note) or {}
    if not again and last.get("recipe") == recipe and last.get("loads") == _standing(workspace):
        return Loaded(**last["loaded"])
    write_note(note, {})
    for load_id in reversed(_standing(workspace)):
        workspace.undo(load_id)
    loaded = _load(workspace, paths, sources, Loaded(left_out=dict(left_out)))
    if not loaded.files:
        raise IlishError(f"No table is left to assess in {truth.parent}. Put the tables beside the truth.")
    write_note(note, {"recipe": recipe, "loads": _standing(workspace), "loaded": asdict(loaded)})
    return loaded


def _load(workspace: Workspace, paths: Sequence[Path], sources: Sources, loaded: Loaded) -> Loaded:
    with TemporaryDirectory(prefix="ilish-tables-") as folder:  # only a folder's load passes over other files
        for path in paths:
            shutil.copyfile(path, Path(folder, path.name))
        if sources.only or sources.without:
            # Only reading a file tells which table it holds.
            for file in workspace.load(folder, dry_run=True, accept_suspect=True).files:
                if file.outcome != "passed_over" and not _wanted(file, sources):
                    loaded.left_out[file.file] = "as asked"
                    Path(folder, file.file).unlink()
        files = workspace.load(folder, accept_suspect=True).files
    for file in files:
        if file.outcome == "rejected":
            errors = [str(problem) for problem in file.problems if problem.severity == "error"]
            raise IlishError(f"{shortlist(errors, most=3)} Correct it, or add --without '{file.file}'.")
        if file.outcome == "passed_over":
            loaded.left_out[file.file] = "it is not an ilish table"
            continue
        loaded.files.append(file.file)
        if file.file in sources.derived:
            with workspace.home.warehouse.connect() as db:
                query = "SELECT DISTINCT stock FROM load_contents WHERE load_id = ? AND stock NOT NULL"
                loaded.derived_stocks.extend(name for (name,) in db.execute(query, [file.load_id]).fetchall())
    return loaded


def _wanted(file: FileReport, sources: Sources) -> bool:
    if file.file in sources.derived:
        return True
    chosen = not sources.only or file.file in sources.only
    wanted = {(chosen or name in sources.only) and name not in sources.without for name in file.tables}
    if len(wanted) > 1:
        raise IlishError(
            f"{file.file} holds {shortlist(file.tables)}, and is loaded whole or not at all. "
            "Save its tables as separate files."
        )
    return wanted.pop() if wanted else chosen


def _standing(workspace: Workspace) -> list[int]:
    return workspace.loads().filter("stands")["load_id"].to_list()
