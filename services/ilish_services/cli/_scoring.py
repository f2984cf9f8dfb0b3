"""Carries out `ilish validate --truth` and `--hard`."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import typer

from ilish import Registry
from ilish_services.cli._scorecard import show_scorecard
from ilish_services.cli._shared import progress_bar, say, show_json
from ilish_services.simulation.hard._study import write_hard
from ilish_services.validation._inputs import Sources
from ilish_services.validation._known import assess_known
from ilish_services.validation._plot import check_plot_path, write_plot
from ilish_services.validation._saved import save
from ilish_services.validation._scorecard import score
from ilish_services.validation._truth_file import pick, read_truth, require_column


@dataclass(frozen=True)
class Scoring:
    """The options that only these two take, under their own names."""

    only: list[str]
    without: list[str]
    derived: list[str]
    stock: list[str]
    where: list[str]
    by: list[str]
    settings: Path | None
    keep: Path | None
    force: bool
    quick: bool
    plot: Path | None
    save: Path | None

    def caveats(self) -> list[str]:
        said = {
            f"Made from the answers, so these scores flatter: {', '.join(self.derived)}.": self.derived,
            f"The settings are those of {self.settings}.": self.settings,
            "Scenarios and reviews were skipped, so grades may be too high.": self.quick,
        }
        return [sentence for sentence, applies in said.items() if applies]


def score_hard(
    registry: Registry,
    stocks: int,
    seed: int,
    cases: Sequence[str],
    methods: Collection[str],
    jobs: int | None,
    asked: Scoring,
    as_json: bool,
) -> None:
    with TemporaryDirectory(prefix="ilish-hard-") as folder:
        score_truth(
            registry, write_hard(Path(folder), stocks, seed, cases), None, methods, jobs, asked, as_json
        )


def score_truth(
    registry: Registry,
    truth: Path,
    first: int | None,
    methods: Collection[str],
    jobs: int | None,
    asked: Scoring,
    as_json: bool,
) -> None:
    rows = pick(read_truth(truth), asked.stock, asked.where)[:first]
    for column in asked.by:
        require_column(rows, column)
    if asked.plot:
        check_plot_path(asked.plot)
    with progress_bar() as progress:
        study = assess_known(
            registry,
            truth,
            rows,
            sources=Sources(asked.only, asked.without, asked.derived),
            methods=methods,
            settings=asked.settings,
            keep=asked.keep,
            quick=asked.quick,
            force=asked.force,
            jobs=jobs,
            progress=progress,
        )
    say(study.work.summary())
    for crash in study.work.crashes:
        say(f"Crashed: {crash.method} on {crash.stock}. It counts as no answer. {crash.message}")
    if asked.save:
        save(study.stocks, asked.save)
    card = score(study.stocks, asked.by)
    if as_json:
        sources = {"files": study.loaded.files, "left_out": study.loaded.left_out, "derived": asked.derived}
        crashes = [asdict(crash) for crash in study.work.crashes]
        show_json({**sources, "quick": asked.quick, "crashes": crashes, **card.to_json()})
    else:
        show_scorecard(card, study.loaded, asked.caveats())
    if asked.plot and card.chances:
        write_plot(card, asked.plot, asked.caveats())
    elif asked.plot:
        say("No chance was stated, so there is no plot.")
    if study.work.crashes:
        raise typer.Exit(1)
