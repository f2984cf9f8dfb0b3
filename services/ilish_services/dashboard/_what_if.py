"""Sliders that ask a method about its stored draws. Nothing is refitted."""

import logging
import math
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache
from pathlib import Path

import streamlit as st

from ilish import Registry, Result, Row
from ilish._judging.answers import Answer
from ilish_services.dashboard._address import bound
from ilish_services.dashboard._screen import Screen
from ilish_services.publishing._pages import draws_part
from ilish_services.views._course import what_if_charts
from ilish_services.views._outcomes import outcomes
from ilish_services.views._rows import Fit, Page, Slider
from ilish_warehouse import Snapshot, with_draws

_STEPS = 40


@cache
def methods() -> "Future[Registry]":
    """Loaded beside the first page, which does not need them."""
    return ThreadPoolExecutor(1).submit(Registry.installed)


def show_what_if(screen: Screen, page: Page) -> None:
    """By the fit that tested the advice, or else each kind of lever by the best-ranked fit that has it."""
    tester = tested["result"] if (tested := page.get("tested")) else None
    for item in page["assessments"]:
        if tester and item.get("result") == tester and item["levers"]:
            screen.heading("what_if.title", level=3)
            with st.container(border=True):
                _show_levers(screen, item, item["levers"], {}, tested=True)
            return
    offered: set[str] = set()
    for item in sorted(page["assessments"], key=lambda item: item["rank"]):
        levers = [lever for lever in item.get("levers", []) if lever["kind"] not in offered]
        if levers and item["heeded"]:
            if not offered:
                screen.heading("what_if.title", level=3)
            offered |= {lever["kind"] for lever in levers}
            with st.container(border=True):
                _show_levers(screen, item, levers, page["status"]["answers"])


def show_own_what_if(screen: Screen, item: Fit) -> None:
    if item["levers"]:
        screen.heading("what_if.title")
        with st.container(border=True):
            _show_levers(screen, item, item["levers"], {})


@st.fragment
def _show_levers(
    screen: Screen, item: Fit, levers: list[Slider], answers: dict[str, Answer], tested: bool = False
) -> None:
    words, unmoved = screen.words, {lever["name"]: lever["today"] for lever in item["levers"]}
    positions = dict(unmoved)
    screen.show("common.paragraph", words("what_if.caption", method=words._title(item)), "il-muted")
    for start in range(0, len(levers), 2):
        pair = levers[start : start + 2]
        for column, lever in zip(st.columns(len(pair), gap="medium"), pair, strict=True):
            with column:
                positions[lever["name"]] = _slider(screen, lever)
    method = methods().result().get(item["method"])
    try:
        if method is None or method.version != item["version"]:
            raise LookupError(item["method"])
        source = (screen.snapshot.folder, item["result"], item["method"])
        today = _outcome(*source, tuple(unmoved.items()))
        then = _outcome(*source, tuple(positions.items()))
    except Exception:  # a plugin's fault must not cost the page
        logging.getLogger("ilish").exception("What-if failed for %s", item["method"])
        screen.show("common.paragraph", words("what_if.unavailable"), "il-banner")
        return
    screen.show("stock.outcome", item, answers, outcomes(item, answers, today, then, tested))
    screen.charts(f"what-if-{item['method']}", what_if_charts(words, then))


def _slider(screen: Screen, lever: Slider) -> float:
    words, kind = screen.words, lever["kind"]
    gear = lever["gear"] or words("what_if.all_gears")
    screen.show("common.paragraph", words(f"what_if.{kind}", gear=gear), "il-label")
    steps = _positions(lever)
    position: float = st.select_slider(
        words(f"what_if.{kind}", gear="".join(letter if letter.isalnum() else " " for letter in gear)),
        steps,
        format_func=words.number if kind == "catch" else words.share,
        label_visibility="collapsed",
        **bound(lever["name"], lever["today"], steps),
    )
    return position


def _positions(lever: Slider) -> list[float]:
    """Round numbers across the range, with today's value in place of the nearest."""
    rough = (lever["high"] - lever["low"]) / _STEPS or 1.0
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough * 0.999)
    counts = range(math.ceil(lever["low"] / step - 1e-9), math.floor(lever["high"] / step + 1e-9) + 1)
    grid = (float(f"{count * step:.6g}") for count in counts)
    return sorted([lever["today"], *(value for value in grid if abs(value - lever["today"]) >= step / 2)])


@lru_cache(maxsize=32)
def _stored(folder: Path, part: str) -> Result:
    snapshot = Snapshot(folder)
    return with_draws(snapshot.part(part), snapshot.content(draws_part(part)))


@lru_cache(maxsize=256)
def _outcome(folder: Path, part: str, method: str, positions: tuple[tuple[str, float], ...]) -> Row:
    return methods().result()[method].what_if(_stored(folder, part), dict(positions)).to_json()
