"""What can be told of a gear without a fit: whether it is a survey."""

from collections.abc import Mapping

import polars as pl

from ilish._contract.errors import shortlist
from ilish._contract.method import StockData
from ilish._contract.result import Check


def by_gear(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """The rows of each gear, in order of name."""
    parts = rows.partition_by("gear", as_dict=True)
    return {str(key[0]): parts[key] for key in sorted(parts)}


def survey_flags(data: StockData) -> dict[str, bool]:
    """Whether each gear in the `gears` table is a survey. The method must declare that table."""
    return dict(data.table("gears").select("gear", "survey").drop_nulls().rows())


def fishery_rows(rows: pl.DataFrame, flags: Mapping[str, bool]) -> tuple[pl.DataFrame, list[Check]]:
    """For a method that pools gears: the rows without the surveys', unless there are no others."""
    gears = sorted(rows["gear"].unique())
    surveys = [name for name in gears if flags.get(name)]
    if not surveys or surveys == gears:
        return rows, survey_checks(dict.fromkeys(gears), flags)
    message = f"The lengths of {shortlist(surveys)} were left out, since a survey is not the fishery's catch."
    note = Check(name="survey_left_out", verdict="pass", message=message)
    fishing = [name for name in gears if name not in surveys]
    return rows.filter(pl.col("gear").is_in(fishing)), [note, *survey_checks(dict.fromkeys(fishing), flags)]


def pooling_checks(rows: pl.DataFrame) -> list[Check]:
    """For a method that sums gears: a warning unless there is one gear, or all are raised to the catch."""
    gears = sorted(rows["gear"].unique())
    if len(gears) == 1 or rows["raised"].fill_null(False).all():
        return []
    message = (
        f"The counts of {shortlist(gears)} were summed as measured, so their mix is that of the sampling "
        "and not of the catch. Raise each gear's counts to its catch."
    )
    return [Check(name="pooled_gears", verdict="warn", message=message, lowers_grade=True)]


def survey_checks(stated: Mapping[str, float | None], flags: Mapping[str, bool]) -> list[Check]:
    """Doubts about the sampled gears. `stated` has each one's share of the catch, or None if none is set."""
    # A name is weak evidence: enough to lower a grade, not to change a fit.
    named = [
        name
        for name, share in stated.items()
        if share is None and "survey" in name.lower() and name not in flags
    ]
    if all(share == 0 or name in named or flags.get(name) for name, share in stated.items()):
        message = "All the lengths come from a survey, which may not take the sizes that the fishery does."
        return [Check(name="survey_only", verdict="warn", message=message, lowers_grade=True)]
    if named:
        message = (
            f"{shortlist(named)} was fitted as a fishing gear. If it is a survey, say so in a gears table."
        )
        return [Check(name="survey_gear", verdict="warn", message=message, lowers_grade=True)]
    return []
