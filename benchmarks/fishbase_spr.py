"""Assesses FishBase's length samples with the length methods, and compares lbspr with blicc.

Run it from the checkout: python benchmarks/fishbase_spr.py HOME [--data FOLDER] [--jobs N]

HOME is a working folder, which is kept: a second run fits only what is stale. FOLDER holds lengths.csv and
life_history.csv. The exit status is 1 if any fit crashed.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import polars as pl

from ilish import Assessment, Result, status_of
from ilish_services import Workspace
from ilish_services.publishing._state import read_state
from ilish_warehouse import full_results

METHODS = ("blicc", "lbspr", "lbi")
COLUMNS = {
    **dict.fromkeys(("stock", "method", "status", "reason"), pl.String),
    **dict.fromkeys(("seconds", "estimate", "q10", "q90", "linf_cm", "m_k", "doubts"), pl.Float64),
}
DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "fishbase_lengths"


def outcomes(workspace: Workspace) -> pl.DataFrame:
    """A row for each stock and method. The plan is made once, where `Workspace.result` makes it each time."""
    state = read_state(workspace.home, workspace.home.config())
    tasks = [task for stock in state.statuses for task in state.base_tasks(stock)]
    found = [(task, state.assessment(task)) for task in tasks if task.method.name in METHODS]
    with workspace.home.warehouse.connect() as db:
        results = full_results(db, [item.run_id for _, item in found if item.result and item.run_id])
    rows = [
        {"stock": task.stock, "method": item.method, **outcome(item, results.get(item.run_id or -1))}
        for task, item in found
    ]
    return pl.DataFrame(rows, schema=COLUMNS)


def outcome(assessment: Assessment, result: Result | None) -> dict[str, Any]:
    """One method's answer for one stock, or the reason that it has none."""
    if result is None:
        return {"status": assessment.outcome, "reason": _without_figures(assessment.message)}
    seconds = (result.diagnostics.get(f"{part}_cpu_seconds") or 0.0 for part in ("fit", "review"))
    row = {"seconds": sum(seconds)}
    if result.failures:
        return {**row, "status": "failed a check", "reason": result.failures[0].name}
    if result.finding is None:
        return {**row, "status": "gives no status"}
    life = {item["parameter"]: item["value"] for item in result.tables["life_history"]}
    spr, fitted_linf = result.quantities["spr"], result.quantities.get("linf")
    return {
        **row,
        **spr.model_dump(include={"estimate", "q10", "q90"}),
        "status": status_of(result.finding),
        "linf_cm": fitted_linf.estimate if fitted_linf else life["linf_cm"],
        "m_k": life["m_k"],
        "doubts": sum(check.lowers_grade and check.verdict == "warn" for check in result.checks),
    }


def _without_figures(message: str) -> str:
    """The start of a message, so that alike reasons are counted together."""
    return " ".join("N" if word[0].isdigit() else word for word in message.split()[:12])


def print_counts(rows: pl.DataFrame) -> None:
    for (method,), own in rows.group_by("method", maintain_order=True):
        seconds = own["seconds"].drop_nulls()
        print(
            f"{method}: CPU {seconds.sum():.0f} s in all, and a median of {seconds.median() or 0:.2f} s a run"
        )
        for (status, reason), count in sorted(
            Counter(own.select("status", pl.col("reason").fill_null("")).rows()).items()
        ):
            print(f"  {count:4d} {status}{': ' if reason else ''}{reason}")


def agreement(label: str, pairs: pl.DataFrame) -> dict[str, Any]:
    difference = pl.col("estimate_lbspr") - pl.col("estimate")
    summary = pairs.select(
        stocks=pl.len(),
        same_status=(pl.col("status") == pl.col("status_lbspr")).mean(),
        rank_correlation=pl.corr("estimate", "estimate_lbspr", method="spearman"),
        median_difference=difference.median(),
        median_absolute=difference.abs().median(),
        within_0_1=(difference.abs() <= 0.1).mean(),
        intervals_overlap=(
            (pl.col("q10") <= pl.col("q90_lbspr")) & (pl.col("q10_lbspr") <= pl.col("q90"))
        ).mean(),
    )
    return {"group": label, **summary.row(0, named=True)}


def print_agreement(rows: pl.DataFrame) -> None:
    blicc, lbspr = (rows.filter(method=name).drop_nulls("estimate") for name in ("blicc", "lbspr"))
    pairs = blicc.join(lbspr, on="stock", suffix="_lbspr")
    same_linf, same_m_k = (
        (pl.col(name) / pl.col(f"{name}_lbspr")).log().abs() < 0.05 for name in ("linf_cm", "m_k")
    )
    groups = {
        "both give a status": pairs,
        "neither has a lowered grade": pairs.filter(doubts=0, doubts_lbspr=0),
        "M/K within 5%": pairs.filter(same_m_k),
        "blicc's fitted Linf within 5%": pairs.filter(same_linf),
        "both within 5%": pairs.filter(same_linf, same_m_k),
    }
    print("SPR by lbspr less that by blicc. Intervals are 80%.")
    with pl.Config(tbl_cols=-1, tbl_width_chars=200, float_precision=3, fmt_str_lengths=40):
        print(pl.DataFrame([agreement(label, group) for label, group in groups.items()]))
    for (first, second), count in sorted(Counter(pairs.select("status", "status_lbspr").rows()).items()):
        print(f"  {count:4d} blicc {first}, lbspr {second}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path, help="the working folder")
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--jobs", type=int, default=None, help="fits at a time")
    arguments = parser.parse_args()
    paths = [arguments.data / f"{name}.csv" for name in ("lengths", "life_history")]
    if not all(path.exists() for path in paths):
        parser.error(f"{arguments.data} must hold lengths.csv and life_history.csv")
    workspace = Workspace(arguments.home)
    if not workspace.load(*paths).ok:
        sys.exit(f"The files in {arguments.data} were rejected. `ilish load --dry-run` says why.")
    report = workspace.assess(methods=METHODS, jobs=arguments.jobs)
    statuses = workspace.statuses()
    rows = outcomes(workspace)
    print(f"{len(statuses)} stocks, and {report.failed} crashes.")
    print_counts(rows)
    print_agreement(rows)
    print("The stocks' statuses, by the method that gives them:")
    for (method, status), count in sorted(
        Counter((item.method or "", item.status) for item in statuses).items()
    ):
        print(f"  {count:4d} {status} {method}")
    sys.exit(bool(report.failed))


if __name__ == "__main__":
    main()
