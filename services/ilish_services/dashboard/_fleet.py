"""The plan for all gears, which a visitor may change."""

import streamlit as st

from ilish_services.dashboard._address import address, bound
from ilish_services.dashboard._screen import Screen
from ilish_services.views import csv_bytes
from ilish_services.views._fleet import Fleet, fleet_charts

_EFFORTS = [step / 10 for step in range(21)]
_MESHES = [step / 20 for step in range(16, 33)]


def show_fleet(screen: Screen, fleet: Fleet) -> None:
    from ilish.operating._mix import Setting  # imports numba

    words, advised = screen.words, fleet.advised
    screen.heading("fleet.title", words("fleet.caption", risk=words.share(fleet.usual_risk)), level=1)
    summary = st.container()
    screen.heading("fleet.move", level=3)
    today = {f"{kind}:{gear}": "1.0" for gear in fleet.mix.gears for kind in ("effort", "mesh")}
    screen.show("course.starts", *(address(view="gears", lang=words.language, **own) for own in ({}, today)))
    plan = {
        gear: Setting(*_sliders(screen, gear, advised.plan.get(gear, Setting()))) for gear in fleet.mix.gears
    }
    is_advised = all(setting == advised.plan.get(gear, Setting()) for gear, setting in plan.items())
    outcome, simulated = advised if is_advised else fleet.mix.outcome(plan), screen.index["simulated"]
    with summary:
        unmet = is_advised and advised.at_risk > sum(fleet.allowed)
        screen.heading("fleet.advised" if is_advised else "fleet.yours", words("fleet.unmet") * unmet)
        screen.show("course.plan", fleet, outcome)
        with st.container(horizontal=True, gap="medium"):
            screen.offer("fleet.download", "plan.csv", lambda: csv_bytes(fleet.gear_rows(plan), simulated))
            screen.offer(
                "fleet.download_species",
                "species.csv",
                lambda: csv_bytes(fleet.species_rows(outcome), simulated),
            )
        screen.show("course.binding", fleet, outcome)
    screen.charts("fleet", fleet_charts(words, fleet, outcome))


def _sliders(screen: Screen, gear: str, advised: tuple[float, float]) -> list[float]:
    words, found = screen.words, []
    with st.container(border=True):
        screen.show("common.paragraph", gear, "il-label")
        kinds = zip(
            st.columns(2, gap="medium"), ("effort", "mesh"), (_EFFORTS, _MESHES), advised, strict=True
        )
        for column, kind, steps, default in kinds:
            tied = bound(f"{kind}:{gear}", default, steps)
            found.append(column.select_slider(words(f"fleet.{kind}"), steps, format_func=words.share, **tied))
    return found
