"""Gathers all of a file's questions, and the command that gives them their likely answers."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ilish_warehouse._problems import Problem
from ilish_warehouse._questions import Question, flags, joined
from ilish_warehouse.loading._report import FileReport
from ilish_warehouse.loading._terms import Terms
from ilish_warehouse.reading import ReadOptions

_MOST_ROUNDS = 12


def look_ahead(report: FileReport, path: Path, terms: Terms, trial: Callable[[Terms], FileReport]) -> None:
    """One answer can raise the next question, so the likely ones are tried until none is left."""
    answers: dict[str, Any] = terms.options.stated()
    blanks: dict[str, Any] = {}
    asked = list(report.questions)
    for _ in range(_MOST_ROUNDS):
        for question in asked:
            if question.likely_answer is None and not question.typed:
                return  # only the user can say, so no command is offered
            if question.likely_answer is None:
                blanks = joined(blanks, question.typed_answer(question.example))
            answers = joined(answers, question.likely_answer or {})
        if blanks:
            break
        tried = trial(replace(terms, options=ReadOptions.model_validate(answers), dry_run=True))
        asked = [question for question in tried.questions if not _is_among(question, report.questions)]
        if not asked:
            break
        report.questions += asked
        errors = sum(problem.severity == "error" for problem in report.problems)
        report.problems[errors:errors] = [
            Problem("error", report.file, str(each), each.sheet) for each in asked
        ]
    switches = {
        "--dry-run": terms.dry_run,
        "--partial": terms.rest_folder,
        "--accept-suspect": terms.accept_suspect,
    }
    words = [*flags(joined(answers, blanks)), *(name for name, is_set in switches.items() if is_set)]
    words += ["--fresh"] * terms._fresh + (["--replaces", str(terms.replaces)] if terms.replaces else [])
    report._offer(path, [*words, *(["--home", str(terms._home)] if terms._home else [])])


def _is_among(question: Question, asked: list[Question]) -> bool:
    return any((question.text, question.choices) == (other.text, other.choices) for other in asked)
