"""Refits the error model, and scores it on species that were left out of the fit."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ilish import IlishError, StockStatus
from ilish._judging.errors import ErrorModel, Record, Tally
from ilish._judging.status import judge_by
from ilish_services.validation._errors import LEAST_FITS, measure
from ilish_services.validation._known import KnownStock
from ilish_services.validation._scorecard import FINAL, STATUS, Scorecard, score

_FOLDS = 10
_GRADES = ("high", "medium", "low")


def calibrate(sets: Mapping[str, Sequence[KnownStock]]) -> tuple[ErrorModel, dict[str, Scorecard]]:
    """The model from all stocks, and each set's scores with each species judged by a model without it."""
    every = [stock for own in sets.values() for stock in own]
    if not (model := measure(every)).errors:
        raise IlishError(f"No method has {LEAST_FITS} fits that passed their checks. Score more stocks.")
    folds = {
        name: place % _FOLDS for place, name in enumerate(sorted({stock.truth.species for stock in every}))
    }
    models = [
        measure([stock for stock in every if folds[stock.truth.species] != fold]) for fold in range(_FOLDS)
    ]

    def left_out(stock: KnownStock) -> StockStatus:
        return judge_by(
            models[folds[stock.truth.species]], stock.truth.stock, stock.assessments, stock.simulated
        )

    cards = {name: score(own, judging=left_out) for name, own in sets.items()}
    return replace(model, record=_record(list(cards.values()))), cards


def _record(cards: Sequence[Scorecard]) -> dict[str, Record]:
    """Of the answers, whose truth is known. A status is often known for one question only."""
    counts = Counter(
        (call.grade, card.simulated, call.status == call.true_status)
        for card in cards
        for (by, question), calls in card.calls.items()
        if by == FINAL and question != STATUS
        for call in calls.values()
    )

    def tally(grade: str, simulated: bool) -> Tally:
        right = counts[grade, simulated, True]
        return Tally(right, right + counts[grade, simulated, False])

    return {grade: Record(tally(grade, False), tally(grade, True)) for grade in _GRADES}


def as_toml(model: ErrorModel) -> str:
    lines = ["# Written by `ilish calibrate`. docs/status.md says what the numbers mean."]
    lines += [f"width = {model.width:.2f}", f"correlation = {model.correlation:.2f}", "", "[spread]"]
    lines += [f"{question} = {sd:.2f}" for question, sd in model.spread.items()]
    for question, own in model.errors.items():
        lines += ["", f"[errors.{question}]"]
        lines += [
            f"{name} = {{ bias = {one.bias:.2f}, slope = {one.slope:.2f}, sd = {one.sd:.2f} }}"
            for name, one in own.items()
        ]
    lines += ["", "[record]  # answers in the right band, and all answers"]
    lines += [
        f"{grade} = {{ real = {list(one.real)}, simulated = {list(one.simulated)} }}"
        for grade, one in model.record.items()
    ]
    return "\n".join([*lines, ""])
