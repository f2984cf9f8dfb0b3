"""A file's open question, and a choice of role and unit above each column of its preview."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from ilish import TABLES, IlishError, parse_settings
from ilish_services.dashboard._screen import Screen
from ilish_warehouse import ReadOptions
from ilish_warehouse._questions import Answer, Question, joined
from ilish_warehouse.reading import LAYOUTS
from ilish_warehouse.reading._plan import ACROSS, IGNORED, UNUSED, Plan, PlannedColumn
from ilish_warehouse.reading.layouts._draft import map_word

_MOST_PLANS, _MOST_COLUMNS, _PER_ROW = 6, 60, 6
_TIME = ("date", "year", "month", "day")
_HELPERS = {
    "catch": (*_TIME, "detail", "unit"),
    "lengths": (*_TIME, "upper", "weight", "detail", "sample_size", "serial"),
    "index": _TIME,
    "logbook": (*_TIME, "unit"),
    "hauls": _TIME,
}
_ANY_TABLE = ("stock", *_TIME, "length", "count", "weight", "catch", "effort", "gear", "vessel", "detail")
_SEVERAL = (UNUSED, IGNORED, "detail")  # roles that more than one column may have


class Answers:
    """All that has been chosen for one upload. Each change gives the widgets new keys, and so new values."""

    def __init__(self, upload: str) -> None:
        self._upload, self._changes = upload, 0
        self.given: dict[str, Any] = {}
        self.fault = ""

    def key(self, *parts: object) -> str:
        return "-".join(map(str, (self._upload, self._changes, *parts)))

    def options(self, more: Answer) -> ReadOptions:
        return ReadOptions.model_validate(joined(self.given, more))

    def add(self, answer: Answer) -> None:
        self._changes += 1
        try:
            self.given, self.fault = (
                parse_settings(ReadOptions, joined(self.given, answer), "The answer").stated(),
                "",
            )
        except IlishError as error:
            self.fault = str(error)

    def clear(self) -> None:
        self.given, self.fault, self._changes = {}, "", self._changes + 1

    def bound(self, key: str, answer: Callable[[Any], Answer]) -> dict[str, Any]:
        """The arguments that make a widget's value an answer."""

        def changed() -> None:
            if (value := st.session_state[key]) not in (None, ""):
                self.add(answer(value))

        return {"key": key, "on_change": changed}


def show_question(screen: Screen, questions: Sequence[Question], answers: Answers) -> None:
    """One at a time, because an answer can change those that follow."""
    words, question = screen.words, questions[0]
    with st.container(border=True):
        caption = f"{question.sheet}: {question.text}" if question.sheet else question.text
        screen.show("common.heading", words(f"ask.{question.topic}"), caption, 3)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if question.choices:
                labels = [choice.label for choice in question.choices]
                st.selectbox(
                    words("data.answer"),
                    range(len(labels)),
                    None,
                    labels.__getitem__,
                    placeholder=words("data.choose"),
                    width=380,
                    **answers.bound(answers.key("choice"), lambda place: question.choices[place].answer),
                )
            if question.typed:
                bound = answers.bound(answers.key("typed"), lambda text: question.typed_answer(text.strip()))
                st.text_input(words("data.typed"), placeholder=question.example, width=260, **bound)
        if len(questions) > 1:
            screen.show(
                "common.paragraph", words("data.more_questions", count=len(questions) - 1), "il-muted"
            )
        if answers.fault:
            screen.show("common.paragraph", answers.fault, "fail")


def show_plans(screen: Screen, plans: Sequence[Plan], answers: Answers) -> None:
    """Tables with the same headers take the same choices, so only the first of them is shown."""
    words = screen.words
    distinct = list({plan.signature: plan for plan in reversed(plans)}.values())[::-1][:_MOST_PLANS]
    if distinct:
        screen.heading("data.plan", words("data.plan_caption"), level=3)
    for number, plan in enumerate(distinct):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _choose_table(screen, plan, answers, answers.key("table", number))
            if plan.sheet:
                screen.show("common.paragraph", words("data.sheet", name=plan.sheet), "il-muted")
        columns = plan.folded()[:_MOST_COLUMNS]
        for start in range(0, len(columns), _PER_ROW):
            for place, cell in enumerate(st.columns(_PER_ROW)[: len(columns) - start], start):
                with cell:
                    _show_column(screen, plan, columns[place], place + 1, answers, answers.key(number, place))
    if answers.given:
        st.button(words("data.again"), on_click=answers.clear, type="tertiary")


def _choose_table(screen: Screen, plan: Plan, answers: Answers, key: str) -> None:
    layouts = [*LAYOUTS, *[IGNORED] * bool(plan.sheet)]
    chosen = plan.answers.get("layout", plan.table)
    st.selectbox(
        screen.words("data.holds"),
        layouts,
        layouts.index(chosen) if chosen in layouts else None,
        lambda name: screen.words.named("holding", name),
        placeholder=screen.words("data.choose"),
        width=380,
        **answers.bound(
            key, lambda name: {"layouts": {plan.sheet: name}} if plan.sheet else {"layout": name}
        ),
    )


def _show_column(
    screen: Screen, plan: Plan, column: PlannedColumn, number: int, answers: Answers, key: str
) -> None:
    words = screen.words
    own = [map_word(name) for name in TABLES[plan.table].names] if plan.table else _ANY_TABLE
    roles = list(dict.fromkeys([*own, *_HELPERS.get(plan.table or "", ()), column.role, UNUSED, IGNORED]))
    is_folded = column.role == ACROSS and plan.is_one_series

    def role_answer(role: str) -> Answer:
        rivals = [other for other in plan.columns if other.role == role and role not in _SEVERAL]
        return {"columns": {other.header: UNUSED for other in rivals} | {column.header: role}}

    st.selectbox(
        words("data.role", number=number),
        roles,
        roles.index(column.role),
        lambda role: words.named("role", role),
        disabled=is_folded,
        **answers.bound(f"{key}-role", role_answer),
    )
    units = list(dict.fromkeys([*column.units, *filter(None, [column.unit])]))
    st.selectbox(
        words("data.unit", number=number),
        units,
        units.index(column.unit) if column.unit else 0 if "number" in units else None,
        lambda unit: words.named("unit", unit).lower(),
        placeholder=words("data.choose") if column.units else "",
        disabled=not column.units,
        **answers.bound(
            f"{key}-unit", lambda unit: {"units": {ACROSS if is_folded else column.header: unit}}
        ),
    )
    screen.show("upload.column", column)
