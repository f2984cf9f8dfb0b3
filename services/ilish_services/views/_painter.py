"""Fragments of pages. Users' text reaches a page only through these templates, which escape it."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from ilish import Grade
from ilish._judging.scales import QUESTIONS
from ilish_services.views import _course, _sentences
from ilish_services.views._fleet import gear_line
from ilish_services.views._stocks import STATUSES
from ilish_services.views._words import Words

if TYPE_CHECKING:
    from jinja2 import Environment


def bangla_font() -> Path:
    """For devices that have no Bangla font of their own."""
    return next(Path(str(files("fontpkg_hind_siliguri"))).rglob("HindSiliguri-Regular.ttf"))


@cache
def _templates(language: str, link: Callable[..., str]) -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined  # late, as `ilish status` paints nothing

    templates = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.globals.update(t=Words(language), say=_sentences, put=_course, gear_line=gear_line, link=link)
    templates.globals.update(STATUSES=STATUSES, QUESTIONS=QUESTIONS, GRADES=get_args(Grade))
    return templates


class Painter:
    """`link` turns a view's parameters, such as stock=NAME, into an address."""

    def __init__(self, words: Words, link: Callable[..., str]) -> None:
        self._templates = _templates(words.language, link)

    def part(self, name: str, *arguments: Any) -> str:
        """The macro "template.macro"."""
        template, macro = name.split(".")
        return str(getattr(self._templates.get_template(f"{template}.html").module, macro)(*arguments))

    def whole(self, template: str, **values: Any) -> str:
        return self._templates.get_template(template).render(values)
