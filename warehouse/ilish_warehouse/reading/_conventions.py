"""Decides a file's decimal mark and order of dates from all its values."""

from collections.abc import Sequence

from ilish import IlishError
from ilish_warehouse._problems import Problems
from ilish_warehouse._questions import Question, UnsureError
from ilish_warehouse.reading._cells import Conventions, clean
from ilish_warehouse.reading._dates import decide_order
from ilish_warehouse.reading._digits import western_digits
from ilish_warehouse.reading._extract import Extract
from ilish_warehouse.reading._numbers import MarkEvidence
from ilish_warehouse.reading._options import ReadOptions


def decide_conventions(extracts: Sequence[Extract], options: ReadOptions, problems: Problems) -> Conventions:
    """Go through the whole file once for evidence."""
    marks, dates = _evidence(extracts)
    delimiter, usual = extracts[0].sheet.delimiter, extracts[0]._usual
    if delimiter is None and (marks.votes["point"] or "." in marks.doubtful):
        # Cells that hold numbers come with a point, whatever the typed text beside them has.
        if options.decimal == "comma":
            raise IlishError(
                "Its numbers have no decimal commas. Leave out --decimal, and retype any that do."
            )
        if marks.votes["comma"] or "," not in marks.doubtful:
            marks = MarkEvidence()
    decimal, order = options.decimal, options.date_order
    decimal_note = date_note = None
    questions: list[Question] = []
    try:
        if not decimal:
            decimal, decimal_note = marks.decide(delimiter, usual.decimal)
    except UnsureError as error:
        questions += error.questions
    try:
        if not order:
            order, date_note = decide_order(sorted(dates), usual.date_order)
    except UnsureError as error:
        questions += error.questions
    if not (decimal and order):
        raise UnsureError(questions)
    for note in filter(None, (decimal_note, date_note)):
        problems.add("note", note)
    return Conventions(decimal, order)


def _evidence(extracts: Sequence[Extract]) -> tuple[MarkEvidence, set[str]]:
    own, further, dates = MarkEvidence(), MarkEvidence(), set[str]()
    for extract in extracts:
        kinds = {"date": "date"} if "date" in extract._parts else {}
        kinds |= {column.name: column.kind for column in extract.table.columns}
        dates.update(text for name, text in extract.constants.items() if kinds.get(name) == "date")
        for batch in extract.batches():
            for name in extract.headers:
                if kinds.get(name) == "date":
                    dates.update(western_digits(clean(batch[name].unique())).drop_nulls())
                elif kinds.get(name) == "number":
                    own.add(clean(batch[name].unique()))
                elif name not in kinds and extract.table.covariates and not own.votes.total():
                    further.add(clean(batch[name].unique()))
    return own if own.votes.total() else MarkEvidence(further.votes, further.doubtful | own.doubtful), dates
