"""Assesses the stocks whose answers are known. It judges nothing, so that fits can be judged many ways."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock, Timeout

from ilish import Assessment, Config, IlishError, Registry
from ilish_services._home import read_toml, write_note
from ilish_services._workspace import Workspace
from ilish_services.assessing import AssessReport, Progress
from ilish_services.publishing._state import State, read_state
from ilish_services.validation._inputs import NOTE, Loaded, Sources, load_only
from ilish_services.validation._methods import chosen_methods, own_result, spared
from ilish_services.validation._truth_file import TruthRow, read_truth

_NO_SETTINGS = b"# `ilish validate` rewrites this file. Give it settings with --settings.\n"


@dataclass(frozen=True)
class KnownStock:
    """The results are summaries: they have no series, tables, charts or draws."""

    truth: TruthRow
    assessments: Sequence[Assessment]  # empty if the tables do not mention the stock
    simulated: bool = False


@dataclass(frozen=True)
class KnownStudy:
    stocks: list[KnownStock]
    loaded: Loaded
    work: AssessReport


def assess_known(
    registry: Registry,
    truth: Path,
    rows: Sequence[TruthRow] | None = None,
    *,
    sources: Sources | None = None,
    methods: Collection[str] = (),
    settings: Path | None = None,
    keep: Path | None = None,
    quick: bool = False,
    force: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> KnownStudy:
    """Fit the tables beside `truth`, for all its rows or these, by default with every method of status.

    `keep` is a folder in which the fits outlast the call. `quick` skips scenarios and reviews.
    With a derived file among the sources, only the stocks in that file are assessed.
    """
    rows, sources = rows or read_truth(truth), sources or Sources()
    methods = chosen_methods(registry, methods)
    if settings:
        if not settings.is_file():
            raise IlishError(f"There is no file {settings}. Name a TOML file of settings.")
        Config(read_toml(settings), registry, str(settings))  # so that an error names the user's own file
    with _own_folder(keep) as folder:
        workspace = Workspace(folder, Registry(map(spared, registry.values())) if quick else registry)
        home = workspace.home
        home.config_path.write_bytes(settings.read_bytes() if settings else _NO_SETTINGS)
        loaded = load_only(workspace, truth, sources, again=force)
        names = _loaded_names(read_state(home, home.config()), rows)
        if sources.derived:
            names = {stock: name for stock, name in names.items() if name in loaded.derived_stocks}
            rows = [row for row in rows if row.stock in names]
        if not names:
            where = ", ".join(sources.derived or loaded.files)
            raise IlishError(f"None of the stocks to be scored is in {where}. Check their names.")
        work = workspace.assess(
            stocks=list(names.values()), methods=methods, force=force, jobs=jobs, progress=progress
        )
        state = read_state(home, home.config())
    return KnownStudy([_known(state, row, names.get(row.stock), methods) for row in rows], loaded, work)


@contextmanager
def _own_folder(keep: Path | None) -> Iterator[Path]:
    """Scoring takes a folder's data out, so it must never be given someone's working folder."""
    with ExitStack() as stack:
        folder = keep or Path(stack.enter_context(TemporaryDirectory(prefix="ilish-validate-")))
        folder = folder.expanduser()
        if not (folder / NOTE).exists():
            if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
                raise IlishError(
                    f"{folder} is not empty, and `ilish validate` did not make it. Name another."
                )
            folder.mkdir(parents=True, exist_ok=True)
            write_note(folder / NOTE, {})
        try:
            stack.enter_context(FileLock(folder / "validate.lock", timeout=0))
        except Timeout:
            raise IlishError(f"Another scoring is using {folder}. Wait for it, or name another.") from None
        yield folder


def _loaded_names(state: State, rows: Sequence[TruthRow]) -> dict[str, str]:
    names = {}
    for row in rows:
        with suppress(IlishError):  # a stock without data has no answer, and counts as such
            names[row.stock] = state.stock_named(row.stock)
    return names


def _known(state: State, row: TruthRow, name: str | None, methods: Collection[str]) -> KnownStock:
    if name is None:
        return KnownStock(row, [])
    tasks = [task for task in state.tasks_by_stock[name] if task.method.name in methods]
    assessments = [own_result(state.assessment(task)) for task in tasks]
    return KnownStock(row, assessments, state.catalogue.stocks[name].simulated)
