"""Runs growth, mortality and yield over FishBase's length samples, and compares with published growth.

Run it from the checkout: python benchmarks/fishbase_growth.py [FOLDER] [--every N] [--loaded] [--out CSV]

FOLDER holds lengths.csv and life_history.csv. The methods see the lengths alone, unless --loaded gives them
the published life history too. A crash stops the run.
"""

import argparse
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import cases
from ilish import IlishError, LifeHistory, Registry, Result, full_run, seed_for, stock_data
from ilish.biology import formulas

CHAIN = ("elefan", "catch_curve", "ypr")


def run_chain(registry: Registry, lengths: pl.DataFrame, life_history: LifeHistory) -> dict[str, Any]:
    """Each method's outcome and CPU time, and the growth estimates."""
    stock = lengths["stock"][0]
    results: dict[str, Result | None] = {}
    row: dict[str, Any] = {"stock": stock}
    for name in CHAIN:
        method, started = registry[name], time.process_time()
        data, settings = stock_data(stock, {"lengths": lengths}, life_history, results), method.settings()
        try:
            ready = not method.missing(data, settings)
            result = full_run(method, data, settings, seed_for(stock, name)) if ready else None
        except IlishError:
            result = None
        results[name] = result
        row[name] = "not ready" if result is None else "failed a check" if result.failures else "passed"
        row[f"{name}_seconds"] = time.process_time() - started
    if growth := results["elefan"]:
        phi = growth.quantities["phi_prime"]
        row |= {name: growth.quantities[name].estimate for name in growth.headline} | growth.diagnostics
        row |= {f"phi_{stat}": getattr(phi, stat) for stat in ("q025", "q10", "q90", "q975")}
        passed_on = formulas.phi_prime(growth.draws["linf_passed_on"], growth.draws["growth_k_passed_on"])
        row["passed_on_q025"], row["passed_on_q975"] = np.quantile(passed_on, [0.025, 0.975]).tolist()
        row["doubts"] = " ".join(check.name for check in growth.checks if check.verdict != "pass")
    return row


def published(life_history: LifeHistory) -> dict[str, Any]:
    if not life_history.linf_cm or not life_history.growth_k:
        return {}
    return {
        "published_linf": life_history.linf_cm,
        "published_phi": formulas.phi_prime(life_history.linf_cm, life_history.growth_k),
        "same_sample": "growth: given with the sample" in (life_history.source or ""),
    }


def agreement(label: str, rows: pl.DataFrame) -> dict[str, Any]:
    phi, linf = pl.col("phi_prime") - pl.col("published_phi"), pl.col("linf") / pl.col("published_linf") - 1
    summary = rows.select(
        stocks=pl.len(),
        phi_bias=phi.median(),
        phi_error=phi.abs().median(),
        phi_within_0_2=(phi.abs() <= 0.2).mean(),
        phi_in_interval=pl.col("published_phi").is_between("phi_q025", "phi_q975").mean(),
        phi_in_passed_on=pl.col("published_phi").is_between("passed_on_q025", "passed_on_q975").mean(),
        linf_bias=linf.median(),
        linf_error=linf.abs().median(),
        linf_within_20pc=(linf.abs() <= 0.2).mean(),
    )
    return {"growth fits": label, **summary.row(0, named=True)}


def report(rows: pl.DataFrame) -> None:
    for name in CHAIN:
        counts = ", ".join(
            f"{count} {outcome}" for outcome, count in rows[name].value_counts().sort(name).rows()
        )
        seconds = rows.filter(pl.col(name) != "not ready")[f"{name}_seconds"]
        median, most = seconds.median() or 0, seconds.max() or 0
        print(f"{name}: {counts}. CPU a run: median {median:.2f} s, most {most:.2f} s")
    if not {"phi_prime", "published_phi"} <= set(rows.columns):
        return
    both = rows.drop_nulls(["phi_prime", "published_phi"])
    groups = {
        "all": both,
        "passed": both.filter(elefan="passed"),
        "passed, published from this sample": both.filter(elefan="passed", same_sample=True),
        "failed a check": both.filter(elefan="failed a check"),
    }
    print("Ours less the published values: bias is the median, and error the median absolute difference.")
    with pl.Config(tbl_cols=-1, tbl_width_chars=200, float_precision=3, fmt_str_lengths=40):
        print(pl.DataFrame([agreement(label, group) for label, group in groups.items()]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=cases.PUBLIC.parent / "data/fishbase_lengths")
    parser.add_argument("--every", type=int, default=1, help="take every Nth stock")
    parser.add_argument("--loaded", action="store_true", help="give the methods the published life history")
    parser.add_argument("--out", type=Path, help="write a row for each stock")
    arguments = parser.parse_args()
    if arguments.every < 1:
        parser.error("--every must be at least 1")
    paths = [arguments.folder / f"{name}.csv" for name in ("lengths", "life_history")]
    if not all(path.exists() for path in paths):
        parser.error(f"{arguments.folder} must hold lengths.csv and life_history.csv")
    lengths, lives = (cases.table(path.stem, pl.read_csv(path, infer_schema=False)) for path in paths)
    known = {
        row["stock"]: LifeHistory(**{name: row[name] for name in LifeHistory.model_fields})
        for row in lives.to_dicts()
    }
    registry, found = Registry.installed(), []
    for name in CHAIN:
        registry[name].warm_up()
    for part in lengths.partition_by("stock", maintain_order=True)[:: arguments.every]:
        life_history = known.get(part["stock"][0], LifeHistory())
        row = run_chain(registry, part, life_history if arguments.loaded else LifeHistory())
        found.append(row | published(life_history))
    rows = pl.DataFrame(found, infer_schema_length=None)
    if arguments.out:
        rows.write_csv(arguments.out)
    report(rows)


if __name__ == "__main__":
    main()
