"""One stock's page, and the page of each of its fits. A new method needs no code here."""

import streamlit as st

from ilish import BASE, Row
from ilish_services.dashboard._screen import Screen
from ilish_services.dashboard._what_if import show_what_if
from ilish_services.views import data_charts, needs_of

_LEADING_CHARTS = 2


def show_stock(screen: Screen, entry: Row) -> None:
    page = screen.snapshot.part(entry["page"])
    fitted = {(item["method"], item["scenario"]): item for item in page["assessments"] if "result" in item}
    asked = (st.query_params.get("method"), st.query_params.get("scenario", BASE))
    if asked in fitted:
        _show_fit(screen, page, fitted[asked])
    else:
        _show_summary(screen, page, needs_of(entry, screen.year), fitted.get((entry["method"], BASE)))


def _show_summary(screen: Screen, page: Row, needs: list[str], leading: Row | None) -> None:
    screen.show("stock.opening", page)
    screen.show("stock.advice", page, needs)
    screen.show("stock.methods", page)
    result = screen.snapshot.part(leading["result"]) if leading else {"charts": [], "tables": {}}
    screen.charts("status", result["charts"][:_LEADING_CHARTS])
    what_if = st.container()
    if page["history"]:
        screen.heading("stock.history", level=3)
        screen.show("stock.history", page["history"])
    screen.heading("stock.data", level=3)
    screen.show("stock.data", page)
    loaded = [
        {"parameter": name, "value": value, "origin": "loaded"}
        for name, value in page["life_history"].items()
    ]
    if rows := result["tables"].get("life_history", loaded):
        screen.show("stock.life_history", rows)
    screen.charts("data", data_charts(screen.words, page["coverage"]))
    if leading:
        screen.show("stock.to_collect", needs)
    with what_if:  # last, because the first use of a method may have to wait for its import
        show_what_if(screen, page)


def _show_fit(screen: Screen, page: Row, item: Row) -> None:
    result = screen.snapshot.part(item["result"])
    screen.show("stock.method_opening", page, item)
    screen.heading("method.checks")
    screen.show("stock.checks", result["checks"])
    screen.heading("method.estimates")
    screen.show("stock.quantities", result, list(result["quantities"]))
    screen.download(
        "estimates", lambda: [{"quantity": name, **values} for name, values in result["quantities"].items()]
    )
    screen.show("stock.scenarios", result)
    if result["charts"]:
        screen.heading("method.charts")
        screen.charts("chart", result["charts"])
    screen.heading("method.tables")
    screen.show("stock.tables", item, result)
