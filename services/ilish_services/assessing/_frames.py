"""Results and holdings as polars frames."""

from collections.abc import Sequence

import polars as pl

from ilish import TABLES, IlishError, Quantity, Row, StockStatus, Table, shortlist
from ilish._contract.views import held_as
from ilish._judging.roles import deciding
from ilish._judging.scales import QUESTIONS
from ilish_services._home import Home
from ilish_services.assessing._reproduce import tables_used
from ilish_services.publishing._state import State
from ilish_warehouse import read_catalogue, tidy

_TEXT, _NUMBER, _WHOLE, _FLAG = pl.String, pl.Float64, pl.Int64, pl.Boolean
_OF_AN_ANSWER = {
    **dict.fromkeys(("status", "grade"), _TEXT),
    **dict.fromkeys(("estimate", "q10", "q90", "p_below_limit", "p_below_target"), _NUMBER),
}


def status_table(statuses: Sequence[StockStatus]) -> pl.DataFrame:
    schema = {
        **dict.fromkeys(("stock", "status", "grade", "method", "indicator"), _TEXT),
        **dict.fromkeys(("estimate", "q10", "q90", "p_below_limit", "p_below_target"), _NUMBER),
        **dict.fromkeys(("first_year", "last_year", "run_id"), _WHOLE),
        **dict.fromkeys(("provisional", "stale", "simulated"), _FLAG),
        "reason": _TEXT,
        **{f"{question}_{name}": kind for question in QUESTIONS for name, kind in _OF_AN_ANSWER.items()},
        "advice_rule": _TEXT,
        **{f"advice_{name}": _NUMBER for name in ("effort_next_year", "effort_long_run", "catch_t", "risk")},
        "progress": _TEXT,
    }
    rows = map(_status_row, statuses)
    return pl.DataFrame([[row.get(name) for name in schema] for row in rows], schema, orient="row")


def _status_row(item: StockStatus) -> Row:
    """The figures with no question in their name are those of the answer that gives the status."""
    question = deciding(item.answers) if item.answers else None
    return {
        **(item.answers[question] if question else {}),
        **{f"{name}_{key}": value for name, found in item.answers.items() for key, value in found.items()},
        **{f"advice_{name}": value for name, value in (item.advice or {}).items()},
        **vars(item),
        "indicator": question,
    }


def quantities(state: State) -> pl.DataFrame:
    schema = {
        **dict.fromkeys(("stock", "method", "scenario", "quantity", "label"), _TEXT),
        **dict.fromkeys(Quantity.model_fields, _NUMBER),
        **dict.fromkeys(("passed", "stale", "simulated"), _FLAG),
        "run_id": _WHOLE,
    }
    rows = []
    for task in state.tasks:
        item, simulated = state.assessment(task), state.catalogue.stocks[task.stock].simulated
        if result := item.result:
            ending = (not result.failures, bool(item.stale), simulated, item.run_id)
            rows += [
                (
                    task.stock,
                    item.method,
                    item.scenario,
                    name,
                    result.labels.get(name),
                    *dict(value).values(),
                    *ending,
                )
                for name, value in result.quantities.items()
            ]
    return pl.DataFrame(rows, schema, orient="row")


def coverage(home: Home) -> pl.DataFrame:
    with home.warehouse.connect() as db:
        stocks = read_catalogue(db).stocks
    schema = {
        "stock": _TEXT,
        "table": _TEXT,
        "year": _WHOLE,
        "gear": _TEXT,
        "rows": _WHOLE,
        "amount": _NUMBER,
    }
    return pl.DataFrame(
        [{"stock": name, **row} for name, stock in stocks.items() for row in stock.coverage()], schema
    )


def used_by_run(home: Home, record: Row, table: Table) -> pl.DataFrame:
    inputs = record["inputs"]
    if table.name == "life_history":  # with any values from ilish.toml laid over the loaded ones
        values = {"stock": record["stock"], **inputs["life_history"]}
        return tidy(table, pl.DataFrame([values], table.empty().schema))
    # The whole logbook comes last, as a run that read it and its trips was given that.
    given = {held_as(name): name for name in sorted(inputs["data"], reverse=True)}
    if table.name not in given:
        read = shortlist([*(name for name in sorted(given) if name in TABLES), "life_history"], most=20)
        raise IlishError(f"Run {record['run_id']} did not read {table.name}. Choose from: {read}.")
    return tidy(table, tables_used(home, record, [given[table.name]]).get(table.name, table.empty()))
