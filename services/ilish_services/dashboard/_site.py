"""Reads the snapshot, and shows the page that the address asks for."""

from collections.abc import Callable

import streamlit as st
from streamlit.components.v1 import declare_component

from ilish import IlishError, Row
from ilish_services._home import home_path
from ilish_services.dashboard._address import FOLLOW_LINKS, this_address
from ilish_services.dashboard._gate import data_password, show_data_page
from ilish_services.dashboard._gears import show_gears
from ilish_services.dashboard._overview import show_overview
from ilish_services.dashboard._priorities import show_priorities
from ilish_services.dashboard._screen import Screen
from ilish_services.dashboard._stock import show_stock
from ilish_services.dashboard._upkeep import is_outdated, keep_methods_loaded, rebuild
from ilish_services.views import LANGUAGES, Words, bangla_font
from ilish_warehouse import Snapshot
from ilish_warehouse._snapshot import SnapshotDamageError

_REFRESH_SECONDS = 3


def _show_glossary(screen: Screen) -> None:
    screen.heading("site.glossary", level=1)
    screen.show("common.glossary")


_VIEWS: dict[str, Callable[[Screen], None]] = {
    "stocks": show_overview,
    "gears": show_gears,
    "priorities": show_priorities,
    "glossary": _show_glossary,
    "data": show_data_page,
}


def show_site() -> None:
    st.set_page_config(page_title="ilish", layout="wide")
    language, view = st.query_params.get("lang", ""), st.query_params.get("view", "")
    view = view if view in _VIEWS else "stocks"
    snapshot = Snapshot(home_path() / "snapshot")
    version = snapshot.version()
    screen = Screen(snapshot, None, Words(language if language in LANGUAGES else "en"))
    try:
        screen = Screen(snapshot, _index(str(snapshot.folder), version), screen.words)
        if is_outdated(snapshot, screen.index) and rebuild(snapshot):
            st.rerun()
        _show_frame(screen, view)
        # A container for each address, so that nothing of the last page lingers while the next is drawn.
        with st.container(key=f"page-{abs(hash(_place()))}"):
            _show_view(screen, view)
    except IlishError as error:
        if isinstance(error, SnapshotDamageError) and rebuild(snapshot):
            st.rerun()
        screen.show("common.paragraph", str(error), "il-banner")
    if view != "data":
        _follow(snapshot, version, _place())
    keep_methods_loaded()


def _place() -> tuple[str | None, ...]:
    return tuple(map(st.query_params.get, ("view", "stock", "method")))


def _show_frame(screen: Screen, view: str) -> None:
    # Streamlit serves a component's folder, which lets a browser fetch the font only if it has none.
    folder = declare_component("font", path=bangla_font().parent).name
    style = screen.painter.whole("style.css", font=f"component/{folder}/{bangla_font().name}")
    st.html(f"<style>{style}{screen.painter.whole('screen.css')}</style>")
    views = [name for name in _VIEWS if name != "data" or data_password()]
    languages = {code: (name, this_address(lang=code)) for code, name in LANGUAGES.items()}
    # Apart, because a link that is replaced while the button is down loses its click.
    screen.show("site.top", views, view, languages)
    screen.show("site.banners", screen.index["stocks"] and screen.index)
    script = f"<script>document.documentElement.lang = '{screen.words.language}'</script>"
    st.html(FOLLOW_LINKS + script, unsafe_allow_javascript=True)


def _show_view(screen: Screen, view: str) -> None:
    stocks, name = screen.index["stocks"], st.query_params.get("stock")
    if not stocks and view not in ("data", "glossary"):
        screen.show("site.empty")
    elif name is None or view != "stocks":
        _VIEWS[view](screen)
    elif entry := next((entry for entry in stocks if entry["stock"] == name), None):
        show_stock(screen, entry)
    else:
        screen.show("site.no_such_stock", name)


@st.cache_resource(max_entries=2, show_spinner=False)
def _index(folder: str, version: tuple[int, int] | None) -> Row | None:
    return Snapshot(home_path(folder)).index()


@st.fragment(run_every=_REFRESH_SECONDS)
def _follow(snapshot: Snapshot, version: tuple[int, int] | None, place: tuple[str | None, ...]) -> None:
    """Redraw an open page when new results are published, or when a redraw overtook a click on a link."""
    if snapshot.version() != version or _place() != place:
        st.rerun()
