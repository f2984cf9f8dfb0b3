"""Fragments of pages. Users' text reaches a page only through these templates, which escape it."""

from typing import Any
from urllib.parse import urlencode

import streamlit as st
from jinja2 import Environment, PackageLoader, StrictUndefined

from ilish import percent
from ilish_services._wording import number

STATUS_WORDS = {
    "below_limit": "Below limit",
    "below_target": "Below target",
    "healthy": "Healthy",
    "unknown": "Unknown",
}

_TEMPLATES = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
_TEMPLATES.filters.update(
    number=number, percent=percent, link=lambda stock: "?" + urlencode({"stock": stock})
)
_TEMPLATES.globals["STATUS_WORDS"] = STATUS_WORDS


def show(macro: str, *arguments: Any) -> None:
    st.html(str(getattr(_TEMPLATES.get_template("parts.html").module, macro)(*arguments)))


def show_style() -> None:
    st.html(f"<style>{_TEMPLATES.get_template('style.css').render()}</style>")
