"""All stocks at a glance."""

import unicodedata
from collections.abc import Callable, Sequence

import streamlit as st

from ilish_services.dashboard._address import bound
from ilish_services.dashboard._screen import Screen
from ilish_services.views import STATUSES, kobe_of_all, results_workbook, spr_rows, status_rows, worst_first
from ilish_services.views._rows import Entry
from ilish_services.views._sentences import shown_status

_STOCKS_ON_A_PAGE, _CHANGES, _SPR_ROWS = 15, 6, 200
_FILTERS: dict[str, Callable[[Entry], Sequence[str | None]]] = {
    "status": lambda entry: [shown_status(entry)],
    "group": lambda entry: [*entry["groups"], entry["names"].get("family")],
    "gear": lambda entry: entry["gears"],
    "grade": lambda entry: [entry["grade"]],
}
_ORDERS = {"status": (*STATUSES, "waiting"), "grade": ("high", "medium", "low", "very_low")}


def show_overview(screen: Screen) -> None:
    words, index = screen.words, screen.index
    screen.heading("overview.title", level=1)
    screen.show("stocks.summary", screen.entries, index["published_at"])
    found = worst_first(_filtered(screen, screen.entries))
    screen.show("common.heading", words("overview.found", count=len(found)))
    screen.paged(found, _STOCKS_ON_A_PAGE, lambda entries, _: screen.show("stocks.list", entries))
    if not index.get("older"):
        screen.show("stocks.grades")
    with st.container(horizontal=True, gap="medium"):
        screen.download("status", lambda: status_rows(found))
        screen.offer("site.excel", "results.xlsx", lambda: results_workbook(screen.snapshot, found))
    left, right = st.columns(2, gap="large")
    with left:
        screen.heading("overview.changes")
        names = {entry["stock"] for entry in found}
        screen.show(
            "stocks.changes", [row for row in reversed(index["changes"]) if row["stock"] in names][:_CHANGES]
        )
    if kobe := kobe_of_all(words, found):
        with right:
            screen.chart("kobe", kobe)
    if rows := spr_rows(found):
        screen.heading("chart.spr", words("chart.spr_caption"))
        screen.show("stocks.spr_chart", rows[:_SPR_ROWS])
        if len(rows) > _SPR_ROWS:
            screen.show(
                "common.paragraph", words("site.first_rows", shown=_SPR_ROWS, count=len(rows)), "il-muted"
            )
        screen.download("spr", lambda: rows)


def _filtered(screen: Screen, entries: list[Entry]) -> list[Entry]:
    words = screen.words
    typed = st.text_input(
        words("overview.search"), placeholder=words("overview.search_hint"), **bound("q", "")
    )
    sought = _folded(typed).split()
    found = [entry for entry in entries if all(word in _names(entry) for word in sought)]
    with st.expander(words("overview.filters"), expanded=any(name in st.query_params for name in _FILTERS)):
        for column, (name, values_of) in zip(st.columns(len(_FILTERS)), _FILTERS.items(), strict=True):
            present = {value for entry in entries for value in values_of(entry) if value}
            labels = {"": words("overview.any")} | {
                value: words(f"{name}.{value}") if name in _ORDERS else value
                for value in _ORDERS.get(name, sorted(present))
            }
            chosen = column.selectbox(
                words(f"overview.{name}"),
                list(labels),
                format_func=labels.__getitem__,
                **bound(name, "", list(labels)),
            )
            found = [entry for entry in found if not chosen or chosen in values_of(entry)]
    return found


def _names(entry: Entry) -> str:
    return _folded(" ".join([entry["stock"], *entry["names"].values()]))


def _folded(text: str) -> str:
    """Bangla keyboards write the same letter in more than one way."""
    return unicodedata.normalize("NFC", text).casefold()
