"""One plan for each table of a sheet: its table and shape, then each column's role, then its unit."""

import re

from ilish import TABLES, IlishError, shortlist
from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._plan import IGNORED
from ilish_warehouse.reading._sheet import NotATableError, Sheet, UnfamiliarError
from ilish_warehouse.reading._units import UNITS
from ilish_warehouse.reading.layouts import _tools
from ilish_warehouse.reading.layouts._blocks import Block, find_blocks
from ilish_warehouse.reading.layouts._building import build
from ilish_warehouse.reading.layouts._catches import catch_extract
from ilish_warehouse.reading.layouts._choosing import check_roles, choose
from ilish_warehouse.reading.layouts._draft import Draft, map_word
from ilish_warehouse.reading.layouts._filling import settle_filling
from ilish_warehouse.reading.layouts._fleets import COUNTS, fleet_extract
from ilish_warehouse.reading.layouts._headings import headings, unnamed
from ilish_warehouse.reading.layouts._lengths import length_extracts, pair_draft
from ilish_warehouse.reading.layouts._measures import settle_units
from ilish_warehouse.reading.layouts._roles import assign, check_spare
from ilish_warehouse.reading.layouts._titles import Titles, read_titles
from ilish_warehouse.reading.layouts._trips import trip_extract
from ilish_warehouse.reading.layouts._wide import SERIES

LAYOUTS = (*TABLES, *SERIES, *_tools.LBSPR)


def plan_sheet(sheet: Sheet, reading: Reading) -> list[Extract]:
    """Raises UnsureError with all its questions, or NotATableError if the sheet is something else."""
    if not (blocks := find_blocks(sheet, reading.options)):
        raise NotATableError("It is empty.")
    if (first := Draft(blocks[0], reading, [], Titles())).layout == IGNORED:
        reading._plans.append(first.plan())
        raise NotATableError("That was your answer.")
    _tools.refuse_datras(sheet)
    extracts: list[Extract] = []
    questions: list[Question] = []
    refusals: dict[int, NotATableError] = {}
    for block in [block for block in blocks if block.sample.height] or blocks[:1]:
        try:
            extracts += _read_block(block, reading)
        except NotATableError as error:
            refusals[block.start] = error
        except UnsureError as error:
            questions += [question for question in error.questions if question not in questions]
    if questions:
        raise UnsureError(questions)
    if not extracts:
        raise next(iter(refusals.values()))
    for row, why in refusals.items():
        cause = why.questions[0].text if isinstance(why, UnfamiliarError) else why
        reading.problems.add("warning", f"The table below this row was passed over. {cause}", sheet.name, row)
    return extracts


def _read_block(block: Block, reading: Reading) -> list[Extract]:
    draft = Draft(block, reading, headings(block.header, reading.options), read_titles(block))
    draft.missing = [*reading.options.missing, *draft.titles.missing]
    if extracts := _tools.read_cmsy(draft):
        return extracts
    try:
        _make_plan(draft)
    except NotATableError:
        reading._plans.append(draft.plan())
        raise
    reading._plans.append(draft.plan())
    if draft.questions:
        raise _unsure(draft)
    _report(draft)
    if draft.table.name == "lengths":
        return length_extracts(draft)
    special = {"catch": catch_extract, "logbook": trip_extract, **dict.fromkeys(COUNTS, fleet_extract)}
    return [special.get(draft.table.name, build)(draft)]


def _make_plan(draft: Draft) -> None:
    if draft.layout in _tools.LBSPR:
        _tools.lay_out_lbspr(draft)
    else:
        _add_unnamed(draft)
        check_roles(draft)
        choose(draft)
    if draft.questions:
        return
    if (
        draft.table.name == "catch"
        and draft.titles.is_money
        and not any(item.family == "mass" for item in draft.headings)
    ):
        raise NotATableError("Its title says that it holds money, and not catches.")
    assign(draft)
    if (count := draft.taken.get("count")) and count.name == "catchno":
        draft.custom["length_cm"] = UNITS["mm"]  # LBB's rule
    settle_filling(draft)
    _settle_codes(draft)
    settle_units(draft)
    if draft.table.name == "lengths" and not draft.is_strict:
        draft.pairs = pair_draft(draft)
    check_spare(draft)


def _add_unnamed(draft: Draft) -> None:
    """Columns with values and no header. Past the end of a text file's header, such a value is an error."""
    block, named = draft.block, {item.place for item in draft.headings}
    head = block.sheet.head
    width = (
        len(head[block.row - 1]) if block.sheet.delimiter and block.row <= len(head) else len(block.header)
    )
    for place in range(width):
        if place not in named and any((values := block.values(place)).cells):
            # R and pandas write the row numbers in a first column with no header.
            is_index = (
                place == 0
                and values.are_whole
                and not values.are_years
                and any(item.role for item in draft.headings)
            )
            if is_index or not block.is_standard:
                draft.headings.append(heading := unnamed(place))
                if is_index:
                    draft.pass_over(heading, "it numbers the rows")
    draft.headings.sort(key=lambda item: item.place)


def _settle_codes(draft: Draft) -> None:
    """A figure such as -9, where none can be negative."""
    if draft.is_strict or draft.reading._is_partial:
        return
    signed = {column.name for column in draft.table.columns if column.sign != "any"}
    columns = [item for name, item in draft.taken.items() if name in signed] + list(draft.across)
    cells = {cell for item in columns for cell in draft.values(item).distinct if cell[0] == "-"}
    codes = {found[1] for cell in cells if (found := re.fullmatch(r"(-9+(?:\.9+)?|-1)(?:\.0+)?", cell))}
    if (codes := codes - set(draft.missing)) and len(cells) <= 2:
        listed = " and ".join(sorted(codes))
        choices = [Choice("it is", {"missing": sorted(codes)})]
        draft.questions.append(
            Question(
                "missing", f"Is {listed} a code for a missing value? If not, correct it.", choices, listed
            )
        )


def _unsure(draft: Draft) -> IlishError:
    """A sheet in which few columns are known is asked about only if the user has pointed to it."""
    lacking = sum(question.topic == "lacks" for question in draft.questions)
    is_pointed = draft.block.sheet.name in draft.options.layouts or any(
        item.mapped for item in draft.headings
    )
    known = len(draft.taken) + bool(draft.across)
    is_table = (
        is_pointed
        or not lacking
        or known > lacking
        or draft.shape == "dates across"
        or "length_cm" in draft.taken
    )
    if draft.block.sheet.name and not draft.options.sheet:
        ignore = Choice("pass over this sheet", draft.layout_answer(IGNORED))
        first = draft.questions[0]
        if first.topic in ("table", "lacks"):
            is_likely = first.likely_answer is not None
            draft.questions[0] = Question(
                first.topic,
                first.text,
                (*first.choices, ignore),
                first.about,
                is_likely,
                first.typed,
                first.example,
            )
    return (UnsureError if is_table else UnfamiliarError)(draft.questions)


def _report(draft: Draft) -> None:
    if rows := draft.block.title_rows:
        draft.say("note", f"Row {shortlist(rows)}, outside the table, was taken as a title or a footnote.")
    renamed = [
        f"'{item.text}' as {name.lstrip('#') if name in draft.table.names else map_word(name)}"
        for name, item in draft.taken.items()
        if item.name != name.lstrip("#") and not re.search(r"#(name|length)", name)
    ]
    if renamed:
        draft.say("note", f"It reads {', '.join(renamed)}.")
