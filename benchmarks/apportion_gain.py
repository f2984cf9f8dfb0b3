"""What the demo's species gain from a catch history that was estimated for them.

Run it from the checkout: python benchmarks/apportion_gain.py HOME

HOME is a folder that `ilish demo` has assessed. Nothing is fitted: the stored fits are judged twice, with and
without the methods that read catches. All data are simulated. Species of one group share their errors, so the
standard errors, which take them as independent, are too small. A guess always names the commonest true
band, or states the base rates. A width is the median ratio of the 80% interval's ends.
"""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from ilish import BASE, IlishError, Result, judge
from ilish_services import Workspace
from ilish_services.publishing._state import State, read_state
from ilish_services.validation._calls import Call, final_calls, status_call
from ilish_services.validation._known import KnownStock
from ilish_services.validation._measures import Tally
from ilish_services.validation._methods import own_result
from ilish_services.validation._truth_file import QUESTIONS, TruthRow, read_truth
from ilish_warehouse import full_results

ESTIMATORS = ("apportion", "raising")


def estimates(workspace: Workspace, state: State, method: str, species: set[str]) -> dict[str, Result]:
    """The results that passed their checks and hand on a catch history."""
    runs = {
        task.stock: run.run_id
        for task in state.tasks
        if (task.method.name, task.scenario) == (method, BASE) and task.stock in species
        if (run := state.settled(task)) and run.summary and not run.summary.failures
    }
    with workspace.home.warehouse.connect() as db:
        results = full_results(db, list(runs.values()))
    return {stock: results[run] for stock, run in runs.items() if "catch" in results[run].draws}


def beside_truth(results: Mapping[str, Result], true_t: pl.DataFrame) -> pl.DataFrame:
    """A row for each species and year."""
    parts = []
    for stock, result in results.items():
        years = sorted({row["year"] for row in result.tables["catches"]})
        low, middle, high = np.quantile(result.draws["catch"], [0.1, 0.5, 0.9], axis=0)
        parts.append(
            pl.DataFrame({"stock": stock, "year": years, "low": low, "middle": middle, "high": high})
        )
    return pl.concat(parts).join(true_t, on=["stock", "year"])


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |")


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def print_catches(method: str, rows: pl.DataFrame, first_sampled: int) -> None:
    truth, sampled = pl.col("truth"), pl.col("year") >= first_sampled
    for period, part in (("sampled years", rows.filter(sampled)), ("earlier years", rows.filter(~sampled))):
        if part.height:
            covered, bias, error, width = part.select(
                covered=truth.is_between("low", "high").mean(),
                bias=(pl.col("middle") / truth - 1).median(),
                error=(pl.col("middle") / truth - 1).abs().median(),
                width=(pl.col("high") / pl.col("low")).median(),
            ).row(0)
            scores = f"{covered:.0%}", f"{bias:+.0%}", f"{error:.0%}", f"{width:.1f}"
            print_row(f"{method}, {period}", part["stock"].n_unique(), part.height, *scores)


def calls(state: State, row: TruthRow, with_catch: bool) -> dict[str, Call]:
    """The stock's answers by question, and its status."""
    tasks = [one for one in state.tasks_by_stock[row.stock] if with_catch or "catch" not in one.method.tables]
    stock = KnownStock(row, [own_result(state.assessment(task)) for task in tasks], simulated=True)
    found = judge(row.stock, stock.assessments, stock.simulated)
    overall = status_call(found, stock)
    return final_calls(found, stock) | ({"status": overall} if overall else {})


def briers(made: Sequence[Call]) -> tuple[np.ndarray, float]:
    """Each call's Brier score over both events, and the mean score of always stating their base rates."""
    chances = np.array([(call.p_below_limit, call.p_below_target) for call in made], dtype=float)
    happened = np.array([(call.true_status == "below_limit", call.true_status != "healthy") for call in made])
    return ((chances - happened) ** 2).sum(axis=1), float(happened.var(axis=0).sum())


def print_answers(title: str, made: Mapping[str, Call]) -> None:
    scores = Tally(list(made.values()), list(made)).measures()
    cells = [f"{one.value:.0%}" for one in (scores.right, scores.guess, scores.too_hopeful)]
    own, plain = briers(list(made.values()))
    if np.isnan(own).any():  # a status has no chances of its own
        cells += [""] * 4
    else:
        cells += [
            f"{scores.in_80.value:.0%}",
            f"{scores.width_80.value:.1f}",
            f"{own.mean():.3f}",
            f"{plain:.3f}",
        ]
    print_row(title, len(made), *cells)


def compare(question: str, without: Mapping[str, Call], with_catch: Mapping[str, Call]) -> str:
    """Prints the scores, and returns a sentence on the species that were answered both ways."""
    both = sorted(without.keys() & with_catch.keys())
    for title, made, names in (
        ("both ways, without catches", without, both),
        ("both ways, with catches", with_catch, both),
        ("only with catches", with_catch, sorted(with_catch.keys() - without.keys())),
        ("only without", without, sorted(without.keys() - with_catch.keys())),
    ):
        if names:
            print_answers(f"{question}, answered {title}", {name: made[name] for name in names})
    before, after = ([made[name] for name in both] for made in (without, with_catch))
    was, now = (np.array([one.status == one.true_status for one in made], bool) for made in (before, after))
    sentence = (
        f"{question}: of {len(both)} species, {sum(now & ~was)} became right and {sum(was & ~now)} wrong."
    )
    if question in QUESTIONS and len(both) > 1:
        moved = briers(after)[0] - briers(before)[0]
        error = moved.std(ddof=1) / len(both) ** 0.5
        sentence += f" The Brier score moved by {moved.mean():+.3f} ± {error:.3f}. Lower is better."
    return sentence


def report_catches(workspace: Workspace, state: State, files: Path) -> set[str]:
    """Returns the species that gained a history."""
    true_t = pl.read_csv(files / "truth_catch.csv").group_by("stock", "year").agg(pl.sum("truth"))
    species = set(true_t["stock"])
    unreported = species - set(workspace.export("catch")["stock"])
    found = {method: estimates(workspace, state, method, unreported) for method in ESTIMATORS}
    gained = set().union(*found.values())
    print(f"Of {len(species)} species, {len(unreported)} have no loaded catch. {len(gained)} gain a history.")
    print_header("Catches from", "Species", "Years", "In 80%", "Median bias", "Median error", "Width")
    first_sampled = pl.read_csv(files / "fleet.csv").select(pl.min("year")).item()
    for method, results in found.items():
        if results:
            print_catches(method, beside_truth(results, true_t), first_sampled)
    return gained


def report_answers(state: State, rows: Sequence[TruthRow]) -> None:
    judged = [{row.stock: calls(state, row, with_catch) for row in rows} for with_catch in (False, True)]
    print_header(
        "Answers", "Species", "Right", "Guess", "Too hopeful", "In 80%", "Width", "Brier", "Guess's Brier"
    )
    sentences = []
    for question in ("status", *QUESTIONS):
        asked = [{name: own[question] for name, own in made.items() if question in own} for made in judged]
        sentences.append(compare(question, *asked))
    print("", *sentences, sep="\n")


def main(home: Path) -> None:
    files = home / "simulated"
    if not (files / "truth_catch.csv").exists():
        raise IlishError(f"{files} has no truth_catch.csv. Run `ilish demo --no-serve` on a new folder.")
    workspace = Workspace(home)
    state = read_state(workspace.home, workspace.home.config())
    waiting = sum(state.settled(task) is None for task in state.tasks)
    print(f"Simulated data. {waiting} of {len(state.tasks)} runs have not been made, or crashed.")
    gained = report_catches(workspace, state, files)
    report_answers(state, [row for row in read_truth(files / "truth.csv") if row.stock in gained])


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
    except IlishError as error:
        sys.exit(str(error))
