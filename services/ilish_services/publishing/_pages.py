"""What the snapshot says of one stock. It holds figures and codes, which a page puts into words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

from ilish import BASE, Row, Task, jsonable
from ilish._judging.advice import choose_advice
from ilish_services.publishing._state import State
from ilish_warehouse import Run

_RECENT_YEARS = 3
_BESIDE = ("f_fmsy", "msy")  # a finding's own indicator, for the Kobe plot of all stocks and for advice


def result_part(run: Run) -> str:
    return f"run-{run.run_id}-{run.key[:16]}"


def draws_part(result: str) -> str:
    return f"{result}-draws"


def stock_page(state: State, name: str, history: Sequence[Row]) -> Row:
    stock, status = state.catalogue.stocks[name], state.statuses[name]
    assessments = [_assessment(state, task) for task in state.tasks_by_stock[name]]
    return {
        "status": asdict(status),
        "names": stock.names,
        "members": stock.inputs.members,
        "data": stock.data,
        "coverage": stock.coverage(),
        "life_history": stock.inputs.life_history.model_dump(exclude_none=True),
        "assessments": assessments,
        "advice": choose_advice(assessments),
        "history": list(history),
    }


def overview_entry(page: Row, groups: Sequence[str]) -> Row:
    """What the views of all stocks need. `indicators` has the preferred method's figure of each kind.

    A catch-only figure is little more than its prior. It is left out, unless it gives the stock's status.
    """
    status = page["status"]
    found = [item for item in page["assessments"] if item["scenario"] == BASE and item.get("indicator")]
    found = [item for item in found if item["evidence"] != "catch_only" or item["method"] == status["method"]]
    found.sort(key=lambda item: item["rank"], reverse=True)
    fields = ("stock", "status", "grade", "method", "finding", "stale", "provisional", "simulated")
    return {
        **{field: status[field] for field in fields},
        "names": page["names"],
        "groups": list(groups),
        "gears": sorted(
            {row["gear"] for row in page["coverage"] if row["table"] in ("lengths", "logbook")} - {""}
        ),
        "indicators": {
            item["indicator"]["indicator"]: {**item["indicator"], "method": item["method"]} for item in found
        },
        "disagree": bool(status["dissent"]),
        "failed": any(item.get("failures") and item["evidence"] != "none" for item in page["assessments"]),
        "pending": any(item["outcome"] == "pending" for item in page["assessments"]),
        "advice": page["advice"][:1],
        "holdings": _holdings(page),
    }


def gear_responses(state: State, page: Row) -> list[Row]:
    """The stock's answer to each gear's effort, from the preferred method that gives one."""
    stock = page["status"]["stock"]
    ranks = {item["method"]: item.get("rank", 0) for item in page["assessments"] if item["scenario"] == BASE}
    for task in sorted(state.base_tasks(stock), key=lambda task: ranks[task.method.name]):
        item = state.assessment(task)
        if item.finding and item.result and item.result.responses:
            return [{"stock": stock, "catch_t": _recent_catch_t(page), "steps": item.result.responses}]
    return []


def _assessment(state: State, task: Task) -> Row:
    item, run = state.assessment(task), state.shown(task)
    fields = ("method", "scenario", "evidence", "outcome", "status", "message", "stale")
    row = {
        **{field: getattr(item, field) for field in fields},
        "title": task.method.title or task.method.name,
    }
    if not (run and (result := item.result)):
        return row
    row |= {
        "result": result_part(run),
        "run_id": run.run_id,
        "key": run.key,
        "version": None if item.stale else task.method.version,
        "finished_at": jsonable(run.finished_at),
        "failures": [check.message for check in result.failures],
        "advice": [] if result.failures else [advice.model_dump() for advice in result.advice],
        "levers": []
        if result.failures
        else [{**lever.model_dump(), "name": lever.name} for lever in result.levers],
    }
    if finding := item.finding:
        shown = {"estimate", "q10", "q90"}
        row["indicator"] = {
            **result.quantities[finding.indicator].model_dump(include=shown),
            **finding.model_dump(),
            **{name: result.quantities[name].estimate for name in _BESIDE if name in result.quantities},
            "label": result.labels.get(finding.indicator, finding.indicator),
        }
        status = state.statuses[task.stock]
        row["rank"] = [*status.ranking, item.method].index(item.method)
        # A method that differs and is not counted as dissent only restates a prior.
        row["heeded"] = item.status == status.status or item.method in status.dissent
    return dict(jsonable(row))


def _holdings(page: Row) -> Row:
    """How much of each kind of data there is, for the rules on what to collect next."""
    years = Counter(table for table, _ in {(row["table"], row["year"]) for row in page["coverage"]})
    return {
        "years": dict(sorted(years.items())),
        "fish": sum(row["amount"] for row in page["coverage"] if row["table"] == "lengths"),
        "last_year": max((row["year"] for row in page["coverage"]), default=None),
        "is_group": bool(page["members"]),
        "life_history": sorted(page["life_history"]),
    }


def _recent_catch_t(page: Row) -> float | None:
    totals: Counter[int] = Counter()
    for row in page["coverage"]:
        if row["table"] == "catch":
            totals[row["year"]] += row["amount"]
    recent = [totals[year] for year in sorted(totals)[-_RECENT_YEARS:]]
    return sum(recent) / len(recent) if recent else None
