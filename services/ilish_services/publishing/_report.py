"""The assessment report: one HTML file with no script and nothing to fetch."""

import base64
import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ilish import BASE, IlishError, Row
from ilish_services._home import Home
from ilish_services.publishing._publish import publish
from ilish_services.views import (
    LANGUAGES,
    Painter,
    Words,
    bangla_font,
    chart_table,
    csv_bytes,
    data_charts,
    kobe_of_all,
    needs_of,
    results_workbook,
    spr_rows,
    worst_first,
)
from ilish_warehouse import Snapshot, write_whole

_CHARTS_OF_A_STOCK = 2  # in the report on all stocks
_CHART = {"width": 340, "config": {"font": "Arial, Hind Siliguri, sans-serif", "view": {"stroke": None}}}
_RISK_TABLES = ("risk", "rebuilding")  # how the names of a result's risk tables end


def write_report(home: Home, path: Path, stock: str | None, language: str) -> None:
    """HTML, or by the file's ending an Excel workbook."""
    if language not in LANGUAGES:
        raise IlishError(f"There is no language '{language}'. Choose from: {', '.join(LANGUAGES)}.")
    if path.suffix.lower() not in (".html", ".htm", ".xlsx") or path.is_dir():
        raise IlishError(f"{path} must be a file that ends in .html or .xlsx. For a PDF, print the HTML.")
    state = publish(home, home.config())
    stock = None if stock is None else state.stock_named(stock)
    index = home.snapshot.index() or {}
    if not (entries := worst_first(entry for entry in index["stocks"] if stock in (None, entry["stock"]))):
        raise IlishError("There are no stocks to report on. Load data and run `ilish assess` first.")
    if path.suffix.lower() == ".xlsx":
        write_whole(path, results_workbook(home.snapshot, entries))
    else:
        write_whole(path, _html(home.snapshot, index, entries, Words(language)).encode())


def _html(snapshot: Snapshot, index: Row, entries: Sequence[Row], words: Words) -> str:
    whole = len(entries) == 1
    sections = [_section(snapshot, entry, words, int(index["published_at"][:4]), whole) for entry in entries]
    fitted = Counter(
        (item["title"], item["method"], item["version"], item["evidence"])
        for section in sections
        for item in section["page"]["assessments"]
        if "result" in item and item["scenario"] == BASE
    )
    methods = [
        {
            "method": f"{title} ({name})",
            "version": version,
            "evidence": words(f"evidence.{kind}"),
            "stocks": count,
        }
        for (title, name, version, kind), count in fitted.most_common()
    ]
    kobe = kobe_of_all(words, entries)
    needs_font = words.language == "bn" or re.search("[\u0980-\u09ff]", str(entries))
    return Painter(words, _anchor).whole(
        "report.html",
        index=index,
        entries=entries,
        sections=sections,
        methods=methods,
        whole=whole,
        spr=spr_rows(entries),
        kobe=kobe and _drawn(kobe, index["simulated"]),
        font=needs_font and _data_url("font/ttf", bangla_font().read_bytes()),
    )


def _section(snapshot: Snapshot, entry: Row, words: Words, year: int, whole: bool) -> Row:
    """A report on one stock has every method. One on all has the best method of each indicator."""
    page, shown = snapshot.part(entry["page"]), list[Row]()
    best = {found["method"] for found in entry["indicators"].values()}
    for item in sorted(page["assessments"], key=lambda item: item.get("rank", len(page["assessments"]))):
        if (
            "result" in item
            and not item["failures"]
            and item["scenario"] == BASE
            and (whole or item["method"] in best)
        ):
            result = snapshot.part(item["result"])
            charts = result.pop("charts")[: None if whole else _CHARTS_OF_A_STOCK * (not shown)]
            tables = result.pop("tables")
            shown.append(
                {
                    "item": item,
                    "result": result,
                    "charts": [_drawn(chart, entry["simulated"]) for chart in charts],
                    "risks": {name: rows for name, rows in tables.items() if name.endswith(_RISK_TABLES)},
                }
            )
    charts = [_drawn(chart, entry["simulated"]) for chart in data_charts(words, page["coverage"]) if whole]
    return {"page": page, "needs": needs_of(entry, year), "shown": shown, "charts": charts}


def _drawn(chart: Row, simulated: bool) -> Row:
    import vl_convert

    try:
        svg = vl_convert.vegalite_to_svg({**_CHART, **chart["spec"]}, allowed_base_urls=[])
        image = _data_url("image/svg+xml", re.sub(r' aria-\w+="[^"]*"| role="[^"]*"', "", svg).encode())
    except ValueError:  # a plugin's faulty chart must not cost the report
        image = None
    table = _data_url("text/csv", csv_bytes(chart_table(chart["spec"]), simulated))
    return {"title": chart["title"], "caption": chart["caption"], "image": image, "table": table}


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _anchor(stock: str | None = None, **_: str) -> str:
    return "#all" if stock is None else f"#stock-{hashlib.sha256(stock.encode()).hexdigest()[:12]}"
