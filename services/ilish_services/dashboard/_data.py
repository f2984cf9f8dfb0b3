"""The data manager's page: upload, history, undo and coverage."""

import polars as pl
import streamlit as st

from ilish import IlishError
from ilish_services import Workspace
from ilish_services.dashboard._screen import Screen
from ilish_services.dashboard._upload import show_upload

_LOADS, _YEARS = 30, 10


def show_data(screen: Screen) -> None:
    workspace = Workspace()
    try:
        show_upload(screen, workspace)
    except IlishError as error:
        screen.show("common.paragraph", str(error), "il-banner fail")
    _show_history(screen, workspace)
    _show_coverage(screen, workspace)


def _show_history(screen: Screen, workspace: Workspace) -> None:
    words = screen.words
    if (loads := workspace.loads().reverse()).is_empty():
        return
    screen.heading("data.history")
    shown = loads.select(
        pl.col("load_id").alias("load"),
        pl.col("loaded_at").dt.strftime("%Y-%m-%d %H:%M").alias("UTC"),
        *("file", "tables", "added", "unchanged", "superseded", "rejected", "undoes", "stands"),
    )
    screen.show("common.table", shown.to_dicts(), _LOADS)
    files = dict(loads.filter("stands").select("load_id", "file").rows())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            words("data.undo_which"), list(files), None, lambda load: f"{load}: {files[load]}", width=360
        )
        st.button(
            words("data.undo"), disabled=chosen is None, on_click=_undo, args=(screen, workspace, chosen)
        )
    if said := st.session_state.pop("undone", None):
        screen.show("common.paragraph", said, "il-banner")


def _undo(screen: Screen, workspace: Workspace, load_id: int) -> None:
    try:
        done = workspace.undo(load_id)
        st.session_state.pop("tried", None)
        st.session_state["undone"] = screen.words(
            "data.undone", load=load_id, removed=done.removed, restored=done.restored
        )
    except IlishError as error:
        st.session_state["undone"] = str(error)


def _show_coverage(screen: Screen, workspace: Workspace) -> None:
    words = screen.words
    if (coverage := workspace.coverage()).is_empty():
        return
    screen.heading("data.coverage", words("data.coverage_caption"))
    with st.container(horizontal=True):
        tables = coverage["table"].unique().sort().to_list()
        table = st.selectbox(
            words("column.table"), tables, format_func=lambda name: words.named("table", name), width=260
        )
        rows = coverage.filter(table=table)
        stock = st.selectbox(words("column.stock"), rows["stock"].unique().sort().to_list(), None, width=320)
    if stock is None:
        rows = rows.filter(pl.col("year").is_in(rows["year"].unique().sort().tail(_YEARS).implode()))
    else:
        rows = rows.filter(stock=stock)
    wide = rows.sort("year").pivot("year", index=["stock", "gear"], values="amount").sort("stock", "gear")
    screen.show("common.table", wide.to_dicts(), 60)
    screen.download("coverage", coverage.to_dicts)
