"""The CPU time of integrated posteriors, beside blicc's of the same stocks.

Run it from the checkout: python benchmarks/integrated_cost.py HOME...

Each HOME is an assessed working folder, such as the demo's or one kept by `ilish validate --keep`. Every run
holds its own CPU time, so nothing is fitted. The first folder's median is the yardstick for the slowest.
"""

import sys
from statistics import median

from ilish import BASE
from ilish_services import Workspace
from ilish_warehouse import full_results


def seconds(workspace: Workspace, method: str) -> dict[str, float]:
    runs = workspace.runs(method=method).filter(scenario=BASE, outcome="fitted", pruned=False)
    runs = runs.unique("stock", keep="last")
    with workspace.home.warehouse.connect() as db:
        results = full_results(db, runs["run_id"].to_list())
    return {
        stock: results[run_id].diagnostics["fit_cpu_seconds"] or 0.0
        for stock, run_id in runs.select("stock", "run_id").rows()
    }


def main() -> None:
    yardstick = None
    for home in sys.argv[1:] or sys.exit(__doc__):
        ours, blicc = (seconds(Workspace(home), method) for method in ("integrated", "blicc"))
        if not ours:
            sys.exit(f"{home} has no integrated fit. Assess it first.")
        middle, slowest = median(ours.values()), max(ours.values())
        yardstick = yardstick or middle
        print(f"{home}: {len(ours)} posteriors. The median took {middle:.2f} CPU s.")
        print(
            f"  The slowest took {slowest:.1f}, or {slowest / yardstick:.1f} times the first folder's median."
        )
        if ratios := [ours[stock] / blicc[stock] for stock in ours.keys() & blicc.keys()]:
            print(f"  The median stock cost {median(ratios):.1f} times its blicc posterior.")


if __name__ == "__main__":
    main()
