"""One stock's page, and the page of each of its fits. A new method needs no code here."""

import streamlit as st

from ilish import BASE, Row
from ilish_services.dashboard._screen import Screen
from ilish_services.dashboard._what_if import show_own_what_if, show_what_if
from ilish_services.views import data_charts, needs_of
from ilish_services.views._charts import trend_chart
from ilish_services.views._course import course_charts
from ilish_services.views._older import read_page
from ilish_services.views._questions import Question, questions
from ilish_services.views._rows import Entry, Fit, Page


def show_stock(screen: Screen, entry: Entry) -> None:
    page = read_page(screen.snapshot, entry)
    fitted = {(item["method"], item["scenario"]): item for item in page["assessments"] if "result" in item}
    asked = (st.query_params.get("method", ""), st.query_params.get("scenario", BASE))
    if asked in fitted:
        _show_fit(screen, page, fitted[asked])
    else:
        _show_summary(screen, entry, page, fitted.get((entry["method"] or "", BASE)))


def _show_questions(screen: Screen, page: Page, asked: list[Question]) -> None:
    for start in range(0, len(asked), 2):
        pair = asked[start : start + 2]
        for number, column in enumerate(st.columns(len(pair), border=True), start):
            with column:
                screen.show("questions.answer", page, asked[number])
                if chart := trend_chart(screen.words, asked[number]):
                    screen.chart(f"trend-{number + 1}", chart)
                    screen.show("questions.basis", page, asked[number])


def _show_summary(screen: Screen, entry: Entry, page: Page, leading: Fit | None) -> None:
    screen.show("stock.opening", page)
    _show_questions(screen, page, questions(screen.snapshot, entry, page))
    screen.show("stock.advice", page)
    if tested := page.get("tested"):
        _show_test(screen, page, screen.snapshot.part(tested["result"]))
    screen.show("stock.methods", page)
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
    tables = screen.snapshot.part(leading["result"])["tables"] if leading else {}
    if rows := tables.get("life_history", loaded):
        screen.show("stock.life_history", rows)
    screen.charts("data", data_charts(screen.words, page["coverage"]))
    if leading:
        screen.show("stock.to_collect", needs_of(entry, screen.year))
    with what_if:  # last, because the first use of a method may have to wait for its import
        show_what_if(screen, page)


def _show_test(screen: Screen, page: Page, result: Row) -> None:
    charts = course_charts(screen.words, page, result)
    for number, column in enumerate(st.columns(len(charts), gap="medium")):
        with column:
            screen.chart(f"advice-{number + 1}", charts[number])
    screen.show("course.folded_rules", result)


def _show_fit(screen: Screen, page: Page, item: Fit) -> None:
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
    what_if = st.container()
    screen.heading("method.tables")
    screen.show("stock.tables", item, result)
    with what_if:
        show_own_what_if(screen, item)
