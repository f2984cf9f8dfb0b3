"""Results as an Excel workbook, in which text is never a formula."""

import io
from collections.abc import Sequence
from typing import get_args

from ilish import Grade, Row
from ilish._contract.wording import SIMULATED
from ilish_services.views._older import read_page
from ilish_services.views._rows import Entry
from ilish_services.views._sentences import grade_record
from ilish_services.views._stocks import status_rows
from ilish_services.views._words import Words
from ilish_warehouse import Snapshot

_INNER = ("answers", "result")


def results_workbook(snapshot: Snapshot, entries: Sequence[Entry]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    as_text = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, as_text) as book:
        bold = book.add_format({"bold": True})
        for name, rows in _sheets(snapshot, entries).items():
            sheet, columns = book.add_worksheet(name), list(dict.fromkeys(key for row in rows for key in row))
            top = int(any(entry["simulated"] for entry in entries))
            sheet.write_row(0, 0, [SIMULATED] * top, bold)
            sheet.write_row(top, 0, columns, bold)
            for number, row in enumerate(rows, top + 1):
                for place, column in enumerate(columns):
                    # Plain `write` would still take {=...} for a formula.
                    value = row.get(column)
                    (sheet.write_string if isinstance(value, str) else sheet.write)(number, place, value)
            sheet.freeze_panes(top + 1, 1)
            sheet.set_column(0, 0, 28)
            sheet.set_column(1, max(len(columns), 1), 15)
    return content.getvalue()


def _sheets(snapshot: Snapshot, entries: Sequence[Entry]) -> dict[str, list[Row]]:
    sheets: dict[str, list[Row]] = {
        "Status": status_rows(entries),
        "Answers": [],
        "Advice": [],
        "Plan": [],
        "Estimates": [],
        "Checks": [],
        "Runs": [],
        "Grades": [{"grade": grade, "record": grade_record(Words(), grade)} for grade in get_args(Grade)],
    }
    for entry in entries:
        page = read_page(snapshot, entry)
        sheets["Answers"] += [
            {"stock": entry["stock"], "question": question, **found, "methods": ", ".join(found["methods"])}
            for question, found in page["status"]["answers"].items()
        ]
        if page.get("older"):  # its grades meant something else
            sheets.pop("Grades", None)
        if course := page["status"].get("advice"):
            more = {name: value for name, value in (page.get("tested") or {}).items() if name not in _INNER}
            sheets["Plan"].append({"stock": entry["stock"], **course, **more})
        sheets["Advice"] += [{"stock": entry["stock"], **advice} for advice in page["advice"]]
        for item in page["assessments"]:
            about: Row = {"stock": entry["stock"], "method": item["method"], "scenario": item["scenario"]}
            kept = ("outcome", "status", "run_id", "key", "finished_at", "stale", "message", "review")
            sheets["Runs"].append(about | {name: item.get(name) for name in kept})
            if "result" in item:
                result = snapshot.part(item["result"])
                sheets["Checks"] += [about | check for check in result["checks"]]
                sheets["Estimates"] += [
                    {
                        **about,
                        "passed_checks": not item["failures"],
                        "quantity": name,
                        "label": result["labels"].get(name),
                        **values,
                    }
                    for name, values in result["quantities"].items()
                ]
    return sheets
