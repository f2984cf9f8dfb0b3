"""Puts a file's questions to the person at the terminal."""

import sys
from collections.abc import Callable
from pathlib import Path

from ilish import IlishError, parse_settings
from ilish_services.cli._shared import printable, say
from ilish_warehouse import LoadReport, ReadOptions
from ilish_warehouse._questions import Answer, Question, joined


def settle(
    report: LoadReport, stated: ReadOptions, attempt: Callable[[ReadOptions, Path], LoadReport]
) -> ReadOptions:
    """Ask, and load again, until each file has loaded or is given up. Returns the last file's options."""
    options = stated
    for place, file in enumerate(report.files):
        if file.questions:
            say(f"{file.file}:")
            # An earlier file with the same headers may have just been answered for.
            options, file = stated, attempt(stated, Path(file.path)).files[0] if place else file
        while file.questions and (answered := _answers(file.questions, options)) != options:
            options = answered
            (file,) = attempt(options, Path(file.path)).files
        report.files[place] = file
    return options


def _answers(questions: list[Question], options: ReadOptions) -> ReadOptions:
    """Later questions assume the likely answers to earlier ones, so any other answer ends the round."""
    answered = options
    for question in questions:
        while True:
            if (answer := _ask(question)) is None:
                return options
            try:
                answered = parse_settings(ReadOptions, joined(answered.stated(), answer), "The answer")
                break
            except IlishError as error:
                say(f"  {error}")
        if answer != question.likely_answer:
            break
    return answered


def _ask(question: Question) -> Answer | None:
    """None if the user gives up, or if there is nothing to choose from."""
    if not question.choices and not question.typed:
        return None
    say(f"\n{f'Sheet {question.sheet}: ' if question.sheet else ''}{question.text}")
    for number, choice in enumerate(question.choices, 1):
        say(f"  {number}. {choice.label}")
    ways = ["A number"] * bool(question.choices) + [question.example] * bool(question.typed)
    prompt = f"{', '.join(ways)}, or q to stop{' [1]' if question.likely_answer else ''}: "
    while True:
        print(printable(prompt), end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()) or (text := line.strip()) == "q":
            return None
        if not text and question.likely_answer:
            return question.likely_answer
        if text.isdecimal() and 1 <= int(text[:9]) <= len(question.choices):
            return question.choices[int(text) - 1].answer
        if text and question.typed:
            return question.typed_answer(text)
