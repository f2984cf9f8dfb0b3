"""The address holds the whole state of a view, so that every view can be shared."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar
from urllib.parse import urlencode

import streamlit as st

from ilish import BASE

T = TypeVar("T")

_DEFAULTS = {"lang": "en", "view": "stocks", "scenario": BASE, "page": "1"}
# Without this a click on a link would load the whole application again.
FOLLOW_LINKS = """<script>
if (!window.ilishFollows) {
  window.ilishFollows = true;
  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="?"]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    // A slider may have changed the address since the link to the other language was drawn.
    const next = new URLSearchParams(link.lang ? location.search : link.search);
    if (link.lang) next.set("lang", link.lang);
    history.pushState({}, "", "?" + next);
    dispatchEvent(new PopStateEvent("popstate"));
    if (!link.closest(".il-pager")) document.querySelector(".stMain").scrollTo(0, 0);
  });
}
</script>"""


def address(**parameters: str) -> str:
    return "?" + urlencode(
        {name: value for name, value in parameters.items() if _DEFAULTS.get(name) != value}
    )


def this_address(**changes: str) -> str:
    return address(**{**st.query_params.to_dict(), **changes})


@cache
def linker(language: str) -> Callable[..., str]:
    return lambda **parameters: address(**parameters, lang=language)


def bound(name: str, default: T, options: Sequence[T] | None = None) -> dict[str, Any]:
    """The arguments that tie a widget to a parameter. A value that is no option gives the default."""
    key, text = f"address:{name}", st.query_params.get(name)
    if options is None:
        st.session_state[key] = default if text is None else text
    else:
        st.session_state[key] = next((option for option in options if str(option) == text), default)

    def write() -> None:
        st.query_params.pop("page", None)
        if st.session_state[key] == default:
            st.query_params.pop(name, None)
        else:
            st.query_params[name] = str(st.session_state[key])

    return {"key": key, "on_change": write}
