"""The CPU time of full blicc posteriors for 112 species, against that of one fishblicc fit.

Run it from the checkout: python benchmarks/peers/headline.py HOME [--species N] [--refit]

HOME is a working folder that has been assessed, such as the one that benchmarks/fishbase_spr.py fills. Each
run holds its own CPU time, so nothing is fitted without --refit. The species are the first by name that blicc
sampled, whether or not they passed their checks.
"""

import argparse
import sys
from pathlib import Path
from statistics import median

import polars as pl

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

import cases
from ilish import BASE, Result
from ilish_services import Workspace
from ilish_warehouse import full_results


def posteriors(workspace: Workspace) -> dict[str, Result]:
    """Each stock's latest base run, if that was by MCMC, in order of name."""
    runs = workspace.runs(method="blicc").filter(scenario=BASE).unique("stock", keep="last")
    runs = runs.filter(pl.col("outcome") == "fitted", ~pl.col("pruned")).sort("stock")
    with workspace.home.warehouse.connect() as db:
        results = full_results(db, runs["run_id"].to_list())
    found = {stock: results[run_id] for stock, run_id in runs.select("stock", "run_id").rows()}
    return {stock: result for stock, result in found.items() if result.diagnostics.get("min_ess")}


def print_times(found: list[Result]) -> None:
    seconds, review, ess = (
        [result.diagnostics.get(name) or 0.0 for result in found]
        for name in ("fit_cpu_seconds", "review_cpu_seconds", "min_ess")
    )
    unconverged = sum(check.name == "convergence" for result in found for check in result.failures)
    print(f"{len(found)} posteriors took {sum(seconds):.1f} CPU s, and {unconverged} did not converge.")
    print(f"The median took {median(seconds):.2f} CPU s, and the slowest {max(seconds):.1f}.")
    print(f"The slowest tenth took {sum(sorted(seconds)[-max(len(found) // 10, 1) :]):.1f} CPU s.")
    print(f"The median ESS is {median(ess):,.0f}, and the least is {min(ess):,.0f}.")
    print(f"Their standing scenarios and reviews took {sum(review):.1f} CPU s more.")
    for case in cases.find("blicc"):
        if case.expected.get("peer_min_ess") and (peer := case.expected.get("peer_cpu_seconds")):
            verdict = "met" if sum(seconds) < peer else "MISSED"
            print(f"One fishblicc fit of {case.name} takes {peer} CPU s (recorded): {verdict}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path, help="the working folder")
    parser.add_argument("--species", type=int, default=112)
    parser.add_argument("--refit", action="store_true", help="fit those species again first, one at a time")
    arguments = parser.parse_args()
    if not (arguments.home / "ilish.toml").exists():
        parser.error(f"{arguments.home} is not a working folder")
    workspace = Workspace(arguments.home)
    stocks = list(posteriors(workspace))
    if not 1 <= arguments.species <= len(stocks):
        parser.error(f"--species must be at least 1 and at most {len(stocks)}, the posteriors in that folder")
    stocks = stocks[: arguments.species]
    if arguments.refit:
        workspace.assess(stocks=stocks, methods=["blicc"], force=True, jobs=1)
    found = posteriors(workspace)
    if lost := [stock for stock in stocks if stock not in found]:
        sys.exit(f"The refit gave no posterior for {', '.join(lost)}.")
    print_times([found[stock] for stock in stocks])


if __name__ == "__main__":
    main()
