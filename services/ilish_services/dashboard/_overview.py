"""All stocks at a glance."""

from collections import Counter
from typing import Any

import streamlit as st

from ilish import Row
from ilish_services.dashboard._html import STATUS_WORDS, show


def show_overview(index: dict[str, Any]) -> None:
    st.title("Stock status")
    show("counts", Counter(entry["status"] for entry in index["stocks"]))
    words = st.text_input("Search", placeholder="Scientific, English or local name").casefold().split()
    found = [entry for entry in index["stocks"] if all(word in _searched(entry) for word in words)]
    show("stock_list", sorted(found, key=_worst_first))


def _searched(entry: Row) -> str:
    return " ".join([entry["stock"], *entry["names"].values()]).casefold()


def _worst_first(entry: Row) -> tuple[int, float, str]:
    spr = entry["indicators"].get("spr", {}).get("estimate")
    return list(STATUS_WORDS).index(entry["status"]), 1.0 if spr is None else spr, entry["stock"]
