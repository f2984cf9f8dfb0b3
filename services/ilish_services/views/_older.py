"""Reads a snapshot from before there were answers, on a host that has no warehouse to publish it again.

The leading method's own posterior stands in for the one answer, and the pages say so.
"""

from typing import cast

from ilish import Row
from ilish_services.views._rows import Entry, Index, Page
from ilish_warehouse import Snapshot


def read_index(index: Row) -> Index:
    if all("answers" in entry for entry in index["stocks"]):
        return cast(Index, index)
    return cast(Index, {**index, "older": True, "stocks": list(map(_entry, index["stocks"]))})


def read_page(snapshot: Snapshot, entry: Entry) -> Page:
    page = snapshot.part(entry["page"])
    if "answers" not in page["status"]:
        fits = [_fit(item, len(page["assessments"])) for item in page["assessments"]]
        page |= {"older": True, "assessments": fits}
        page["status"]["answers"] = entry.get("answers") or _entry(dict(entry))["answers"]
    return cast(Page, page)


def _entry(entry: Row) -> Row:
    answers = {}
    if finding := entry["finding"]:
        own = {"estimate": None, "q10": None, "q90": None} | entry["indicators"].get(finding["indicator"], {})
        verdict = {"status": entry["status"], "grade": entry["grade"], "methods": [entry["method"]]}
        answers[finding["indicator"]] = own | finding | verdict
    return {**entry, "answers": answers}


def _fit(item: Row, last: int) -> Row:
    own = {"status": item["status"], "method": item["method"]}
    figures = [item["indicator"] | own] if "indicator" in item else []
    return {"rank": last, **item, "figures": figures, "heeded": []}
