"""The questions that open a stock's page: each with its answer and trend, or with what to collect."""

from dataclasses import dataclass

from ilish import BASE, Row
from ilish._judging.answers import Answer, over_the_years
from ilish._judging.scales import QUESTIONS
from ilish_services.views._priorities import needs_for
from ilish_services.views._rows import Entry, Fit, Page
from ilish_warehouse import Snapshot


@dataclass(frozen=True)
class Question:
    """`fits` are those behind the answer, by weight. `trend` is the answer by year, as `traced_by` saw it."""

    name: str
    label: str
    answer: Answer | None
    fits: list[Fit]
    trend: list[Row]
    traced_by: Fit | None
    needs: list[str]
    msy_by: Fit | None  # for biomass: a fit that gives MSY, which catches alone can


def questions(snapshot: Snapshot, entry: Entry, page: Page) -> list[Question]:
    """The two usual ones, and then any indicator of a third party's method."""
    answers = page["status"]["answers"]
    return [_question(snapshot, entry, page, name) for name in dict.fromkeys([*QUESTIONS, *answers])]


def _question(snapshot: Snapshot, entry: Entry, page: Page, name: str) -> Question:
    base = sorted(
        (fit for fit in page["assessments"] if fit["scenario"] == BASE), key=lambda fit: fit["rank"]
    )
    found = page["status"]["answers"].get(name)
    weighed = [
        fit for method in (found["methods"] if found else ()) for fit in base if fit["method"] == method
    ]
    msy_by = next((fit for fit in [*weighed, *base] if fit.get("msy")), None) if name == "b_bmsy" else None
    if found is None:
        return Question(name, name, None, [], [], None, needs_for(name, entry["holdings"], base), msy_by)
    label = entry["indicators"][name]["label"] if name in entry["indicators"] else name
    for fit in [*weighed, *(fit for fit in base if fit not in weighed)]:
        if name in fit["heeded"] and len(trend := _trend(snapshot, fit, name, found)) > 1:
            return Question(name, label, found, weighed, trend, fit, [], msy_by)
    return Question(name, label, found, weighed, [], None, [], msy_by)


def _trend(snapshot: Snapshot, fit: Fit, name: str, found: Answer) -> list[Row]:
    """A plugin's series may be in any order, or not by year at all."""
    series = snapshot.part(fit["result"])["series"].get(name, [])
    by_year = [row for row in series if isinstance(row.get("year"), int | float)]
    return over_the_years(name, found, sorted(by_year, key=lambda row: row["year"]))
