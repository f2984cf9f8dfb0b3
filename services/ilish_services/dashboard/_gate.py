"""The only door to the warehouse. It is shut unless a password is set."""

import hashlib
import hmac
import os
import threading
import time

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from ilish_services.dashboard._screen import Screen

_WRONG_SECONDS = 1.0
_guesses = threading.Lock()


def data_password() -> str:
    try:
        return os.environ.get("ILISH_PASSWORD") or str(st.secrets.get("ILISH_PASSWORD", ""))
    except StreamlitSecretNotFoundError:
        return ""


def show_data_page(screen: Screen) -> None:
    words, password = screen.words, data_password()
    screen.heading("data.title", level=1)
    if not password:
        screen.show("common.paragraph", words("data.off"))
    elif _matches(st.session_state.get("signed_in_with", b""), password):  # so a new password signs all out
        from ilish_services.dashboard._data import show_data

        show_data(screen)
        st.button(words("data.sign_out"), on_click=st.session_state.clear)
    else:
        _ask(screen, password)


def _ask(screen: Screen, password: str) -> None:
    with st.form("sign_in", width=360):
        typed = _digest(st.text_input(screen.words("data.password"), type="password"))
        if not st.form_submit_button(screen.words("data.sign_in")):
            return
    with _guesses:  # one guess a second, over all visitors
        if _matches(typed, password):
            st.session_state["signed_in_with"] = typed
            st.rerun()
        time.sleep(_WRONG_SECONDS)
    screen.show("common.paragraph", screen.words("data.wrong"), "fail")


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode()).digest()


def _matches(digest: bytes, password: str) -> bool:
    return hmac.compare_digest(digest, _digest(password))
