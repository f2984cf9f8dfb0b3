"""The multispecies view: a plan for all gears, or where no advice is tested, one gear at a time."""

import streamlit as st

from ilish import Row
from ilish_services._home import home_path
from ilish_services.dashboard._address import bound
from ilish_services.dashboard._fleet import show_fleet
from ilish_services.dashboard._screen import Screen
from ilish_services.views import effort_chart, gear_outlook, gears_with_levers
from ilish_services.views._fleet import Fleet, fleet_of
from ilish_warehouse import Snapshot

_MOST_MOVERS = 100


def show_gears(screen: Screen) -> None:
    if fleet := _fleet(str(screen.snapshot.folder), screen.index["responses"]):
        show_fleet(screen, fleet)
    else:
        _show_one_gear(screen)


@st.cache_resource(max_entries=2, show_spinner=False)
def _fleet(folder: str, part: str) -> Fleet | None:
    snapshot = Snapshot(home_path(folder))
    return fleet_of(snapshot, snapshot.part(part)["responses"])


def _show_one_gear(screen: Screen) -> None:
    words = screen.words
    screen.heading("gears.title", words("gears.caption"), level=1)
    outlooks = _outlooks(str(screen.snapshot.folder), screen.index["responses"])
    if not (gears := list(outlooks)):
        screen.show("common.paragraph", words("gears.none"))
        return
    left, right = st.columns([1, 2], gap="large")
    outlook = outlooks[left.selectbox(words("gears.gear"), gears, **bound("gear", gears[0], gears))]
    steps = list(outlook)
    effort = right.select_slider(
        words("gears.effort"), steps, format_func=words.share, **bound("effort", 1.0, steps)
    )
    today, then = outlook[1.0], outlook[effort]
    screen.show("stocks.outlook", today, then)
    columns = ["below_limit", *(["relative_yield"] if then["relative_yield"] is not None else [])]
    screen.charts("effort", [effort_chart(words, outlook, column) for column in columns])
    screen.heading("gears.movers")
    pairs = zip(today["stocks"], then["stocks"], strict=True)
    movers = [(old, new) for old, new in pairs if old["status"] != new["status"]]
    screen.paged(movers, _MOST_MOVERS, lambda part, _: screen.show("stocks.movers", part))
    screen.download("species", lambda: then["stocks"])


@st.cache_resource(max_entries=2, show_spinner=False)
def _outlooks(folder: str, part: str) -> dict[str, dict[float, Row]]:
    """The gear that takes the most stocks comes first."""
    responses = Snapshot(home_path(folder)).part(part)["responses"]
    found = {gear: gear_outlook(responses, gear) for gear in gears_with_levers(responses)}
    usable = [gear for gear, outlook in found.items() if 1.0 in outlook and len(outlook) > 1]
    return {gear: found[gear] for gear in sorted(usable, key=lambda gear: -len(found[gear][1.0]["stocks"]))}
