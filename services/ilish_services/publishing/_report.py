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
from ilish_services.views._charts import trend_chart
from ilish_services.views._course import course_charts
from ilish_services.views._fleet import fleet_charts, fleet_of
from ilish_services.views._older import read_index, read_page
from ilish_services.views._questions import questions
from ilish_services.views._rows import Entry, Index
from ilish_warehouse import Snapshot, write_whole

_CHARTS_OF_A_STOCK = 2  # of its leading method, in the report on all stocks
_CHART_WIDTH = 340
_CHART_STYLE = {"font": "Arial, Hind Siliguri, sans-serif", "view": {"stroke": None}}
_RISK_TABLES = ("risk", "rebuilding")  # how the names of a result's risk tables end


def write_report(home: Home, path: Path, stock: str | None, language: str) -> None:
    """HTML, or by the file's ending an Excel workbook."""
    if language not in LANGUAGES:
        raise IlishError(f"There is no language '{language}'. Choose from: {', '.join(LANGUAGES)}.")
    if path.suffix.lower() not in (".html", ".htm", ".xlsx") or path.is_dir():
        raise IlishError(f"{path} must be a file that ends in .html or .xlsx. For a PDF, print the HTML.")
    state = publish(home, home.config())
    stock = None if stock is None else state.stock_named(stock)
    index = read_index(home.snapshot.index() or {"stocks": []})
    if not (entries := worst_first(entry for entry in index["stocks"] if stock in (None, entry["stock"]))):
        raise IlishError("There are no stocks to report on. Load data and run `ilish assess` first.")
    if path.suffix.lower() == ".xlsx":
        write_whole(path, results_workbook(home.snapshot, entries))
    else:
        write_whole(path, _html(home.snapshot, index, entries, Words(language)).encode())


def _html(snapshot: Snapshot, index: Index, entries: Sequence[Entry], words: Words) -> str:
    whole = len(entries) == 1
    sections = [_section(snapshot, entry, words, int(index["published_at"][:4]), whole) for entry in entries]
    fitted = Counter(
        (words._title(item), item["method"], item["version"], item["evidence"])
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
    fleet = None if whole else fleet_of(snapshot, snapshot.part(index["responses"])["responses"])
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
        fleet=fleet,
        fleet_charts=fleet
        and [_drawn(chart, index["simulated"]) for chart in fleet_charts(words, fleet, fleet.advised)],
        font=needs_font and _data_url("font/ttf", bangla_font().read_bytes()),
    )


def _section(snapshot: Snapshot, entry: Entry, words: Words, year: int, whole: bool) -> Row:
    """A report on one stock has every method. One on all has the best-weighted method of each answer."""
    page, shown, simulated = read_page(snapshot, entry), list[Row](), entry["simulated"]
    test = snapshot.part(tested["result"]) if (tested := page.get("tested")) else None
    best = {found["method"] for found in entry["indicators"].values()}
    for item in sorted(page["assessments"], key=lambda item: item["rank"]):
        passed = "result" in item and not item["failures"] and item["scenario"] == BASE
        if (
            passed
            and (whole or item["method"] in best)
            and not (tested and item["method"] == tested["method"])
        ):
            result = snapshot.part(item["result"])
            charts = result.pop("charts")[: None if whole else _CHARTS_OF_A_STOCK * (not shown)]
            tables = result.pop("tables")
            shown.append(
                {
                    "item": item,
                    "result": result,
                    "charts": [_drawn(chart, simulated) for chart in charts],
                    "risks": {name: rows for name, rows in tables.items() if name.endswith(_RISK_TABLES)},
                }
            )
    trends = [(question, trend_chart(words, question)) for question in questions(snapshot, entry, page)]
    return {
        "page": page,
        "questions": [(question, chart and _drawn(chart, simulated)) for question, chart in trends],
        "test": test,
        "test_charts": test
        and [
            _drawn(chart, simulated)
            for chart in course_charts(words, page, test)[: None if whole else _CHARTS_OF_A_STOCK]
        ],
        "needs": needs_of(entry, year),
        "shown": shown,
        "charts": [_drawn(chart, simulated) for chart in data_charts(words, page["coverage"]) if whole],
    }


def _drawn(chart: Row, simulated: bool) -> Row:
    import vl_convert

    spec = {"width": _CHART_WIDTH, **chart["spec"], "config": _CHART_STYLE | chart["spec"].get("config", {})}
    spec["config"].pop("locale", None)  # an image cannot use the report's font, so its digits stay Latin
    try:
        svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
        image = _data_url("image/svg+xml", re.sub(r' aria-\w+="[^"]*"| role="[^"]*"', "", svg).encode())
    except ValueError:  # a plugin's faulty chart must not cost the report
        image = None
    table = _data_url("text/csv", csv_bytes(chart_table(chart["spec"]), simulated))
    return {"title": chart["title"], "caption": chart["caption"], "image": image, "table": table}


def _data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _anchor(stock: str | None = None, **_: str) -> str:
    return "#all" if stock is None else f"#stock-{hashlib.sha256(stock.encode()).hexdigest()[:12]}"
