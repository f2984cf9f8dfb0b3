"""One stock's page. It is drawn from results alone, so a new method needs no code here."""

from typing import Any

import streamlit as st

from ilish import BASE, Row
from ilish_services.dashboard._html import show
from ilish_warehouse import Snapshot


def show_stock(snapshot: Snapshot, page: dict[str, Any]) -> None:
    show("stock_heading", page)
    show("methods", page["assessments"])
    show("table", "Data", page["data"])
    fitted = sorted(
        (item for item in page["assessments"] if "result" in item),
        key=lambda item: (item["scenario"] != BASE, item["method"] != page["status"]["method"]),
    )
    if not fitted:
        return
    labels = [
        item["title"] + ("" if item["scenario"] == BASE else f" ({item['scenario']})") for item in fitted
    ]
    chosen = (
        st.selectbox("Result", range(len(fitted)), format_func=labels.__getitem__) if len(fitted) > 1 else 0
    )
    _show_result(fitted[chosen], snapshot.part(fitted[chosen]["result"]))


def _show_result(item: Row, result: dict[str, Any]) -> None:
    show("checks", item, result["checks"])
    charts = result["charts"]
    for start in range(0, len(charts), 2):
        for column, chart in zip(st.columns(2), charts[start : start + 2], strict=False):
            with column:
                show("chart_heading", chart)
                # Its height is the plot's own, or a legend would squeeze it.
                st.vega_lite_chart({"autosize": {"type": "fit-x"}, **chart["spec"]}, width="stretch")
    show("quantities", result)
    with st.expander("Priors, diagnostics and further tables"):
        for name, rows in (*result["tables"].items(), *result["series"].items()):
            show("table", name.replace("_", " ").capitalize(), rows)
        show("table", "Diagnostics", [result["diagnostics"]])
        show("provenance", item)
