"""Reads the snapshot, and shows the page that the address asks for."""

from typing import Any

import streamlit as st

from ilish_services._home import home_path
from ilish_services.dashboard._html import show, show_style
from ilish_services.dashboard._overview import show_overview
from ilish_services.dashboard._stock import show_stock
from ilish_warehouse import Snapshot

_REFRESH_SECONDS = 3


def show_site() -> None:
    st.set_page_config(page_title="ilish", layout="wide")
    show_style()
    snapshot = Snapshot(home_path() / "snapshot")
    version = snapshot.version()
    index = _index(str(snapshot.folder), version)
    if not index or not index["stocks"]:
        show("empty")
    else:
        show("banners", index)
        if (name := st.query_params.get("stock")) is None:
            show_overview(index)
        elif entry := next((entry for entry in index["stocks"] if entry["stock"] == name), None):
            show_stock(snapshot, snapshot.part(entry["page"]))
        else:
            show("no_such_stock", name)
    _follow(snapshot, version)


@st.cache_resource(max_entries=2, show_spinner=False)
def _index(folder: str, version: tuple[int, int] | None) -> dict[str, Any] | None:
    return Snapshot(home_path(folder)).index()


@st.fragment(run_every=_REFRESH_SECONDS)
def _follow(snapshot: Snapshot, version: tuple[int, int] | None) -> None:
    """Redraw an open page when new results are published."""
    if snapshot.version() != version:
        st.rerun()
