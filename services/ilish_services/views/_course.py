"""A stock's one piece of advice in words, and the charts of its test."""

from collections.abc import Sequence

from ilish import Row
from ilish._judging.course import Course
from ilish.charts import BLUE, GREY, ORANGE, PALETTE, axis, layered
from ilish_services.views._charts import _in_digits
from ilish_services.views._rows import Page
from ilish_services.views._words import Words

_WORTH_SAYING, _MOST_TOLD = 0.05, 5.0
_PLAIN_RULES = ("constant_effort", "from_answers")
_SETTING_IS_SHARE = (
    "constant_effort",
    "constant_catch",
    "closure",
    "hockey_stick",
    "method_effort",
    "method_catch",
)


def course_line(words: Words, course: Course) -> str:
    """Where effort is to go, in a few words."""
    effort = course["effort_long_run"]
    if effort == 0:
        return words("course.stop")
    if effort == 1:
        return words("advice.hold")
    return words("advice.cut" if effort < 1 else "course.rise", share=words.share(abs(1 - effort)))


def against_today(words: Words, relative_yield: float) -> str:
    """Where today's effort would leave next to nothing, the ratio itself means little."""
    if relative_yield > _MOST_TOLD:
        return words("course.over", share=words.share(_MOST_TOLD))
    return words.share(relative_yield)


def next_year(words: Words, course: Course) -> str:
    first, parts = course["effort_next_year"], []
    if course["rule"] not in _PLAIN_RULES:
        parts.append(words("course.by_rule", rule=words.named("rule", course["rule"])))
    if first != course["effort_long_run"]:
        key = "first_hold" if first == 1 else "first_cut" if first < 1 else "first_rise"
        parts.append(words(f"course.{key}", share=words.share(abs(1 - first))))
    if course["catch_t"]:
        parts.append(words("course.catch", tonnes=course["catch_t"]))
    return " ".join(parts)


def remarks(words: Words, page: Page) -> list[str]:
    """What else there is to know of tested advice."""
    tested, found = page["tested"], []
    assert tested is not None
    cuts = tested["effort_long_run"] < 1
    if tested["size_gain"]:
        gain = words.share(tested["size_gain"])
        if tested["mesh"]:
            found.append(words("course.mesh", share=words.share(tested["mesh"] - 1), gain=gain))
        else:
            found.append(words("course.size_limit", cm=tested["minimum_size_cm"], gain=gain))
    if cuts and page["status"]["status"] == "healthy":
        found.append(words("course.precaution"))
    if tested["risk_unfished"] > tested["risk_allowed"] / 2:
        found.append(words("course.unfished", chance=words.chance(tested["risk_unfished"])))
    if tested["worth_of_data"] >= _WORTH_SAYING:
        worth = words("course.worth", gain=words.share(tested["worth_of_data"]))
        needless = words("course.needless", chance=words.chance(tested["chance_needless"]))
        found.append(f"{worth} {needless}" if cuts else worth)
    if page["status"]["grade"] == "very_low":
        found.append(words("reason.catch_only"))
    return found


def rule_name(words: Words, row: Row) -> str:
    name, title = row["rule"], words.named("rule", row["rule"])
    if name == "mesh":
        return words(
            "course.mesh_rule", share=words.share(row["size"] - 1), effort=words.share(row["setting"])
        )
    if name == "size_limit":
        return words("course.size_rule", cm=row["size"], effort=words.share(row["setting"]))
    if row["setting"] is None:
        return title
    return f"{title}: {(words.share if name in _SETTING_IS_SHARE else words.number)(row['setting'])}"


def course_charts(words: Words, page: Page, result: Row) -> list[Row]:
    """The chosen rule's fans, and every rule's yield against its risk."""
    series, catch_t = result["series"], result["model"].get("catch_t")
    biomass = page["status"]["answers"].get("b_bmsy")
    limit = biomass["limit"] if biomass else None
    catch_axis = words("chart.catch_t" if catch_t else "course.catch_axis")
    fans = {
        "biomass": fan(words, series["b_bmsy"], words("column.b_bmsy"), series["b_bmsy_today"], limit=limit),
        "yield": fan(words, series["catch"], catch_axis, series["catch_today"], catch_t or 1.0, not catch_t),
    }
    charts = [
        {"title": words(f"course.{name}_fan"), "caption": words("course.fan_caption"), "spec": spec}
        for name, spec in fans.items()
    ]
    return [*charts, _trade_off(words, result["tables"]["rules"], result["tested"]["risk_allowed"])]


def what_if_charts(words: Words, outcome: Row) -> list[Row]:
    """In the visitor's language, where the outcome has the usual two series."""
    series = outcome["series"]
    if not {"b_bmsy", "relative_yield"} <= series.keys():
        return list(outcome["charts"])
    specs = {
        "biomass": fan(words, series["b_bmsy"], words("column.b_bmsy")),
        "yield": fan(words, series["relative_yield"], words("course.yield_axis"), is_share=True, level=1.0),
    }
    return [
        {"title": words(f"what_if.{name}_path"), "caption": words("what_if.path_caption"), "spec": spec}
        for name, spec in specs.items()
    ]


def fan(
    words: Words,
    series: Sequence[Row],
    title: str,
    unchanged: Sequence[Row] = (),
    scale: float = 1.0,
    is_share: bool = False,
    limit: float | None = None,
    level: float | None = None,
) -> Row:
    """The median and the 80% interval by year, with the median at today's effort dashed."""
    rows = [
        {"year": row["year"], **{name: scale * row[name] for name in ("estimate", "q10", "q90")}}
        for row in series
    ]
    for row, other in zip(rows, unchanged, strict=False):
        row["at_todays_effort"] = scale * other["estimate"]
    peak = max(
        level or 0.0, *(row.get(name, 0.0) for row in rows for name in ("estimate", "at_todays_effort"))
    )
    top = min(1.05 * max(peak, *(row["q90"] for row in rows)), 2 * peak)
    x = axis(
        "year",
        "",
        scale={"zero": False, "nice": False},
        axis={"format": "d", "tickCount": 5, "title": None, "grid": False},
    )

    def layer(field: str, mark: Row, **more: Row) -> Row:
        ticks = {"format": "%" if is_share else ",~r", "tickCount": 5, "grid": False}
        y = axis(field, title, scale={"domain": [0, top], "nice": False, "clamp": True}, axis=ticks)
        return {"mark": mark, "encoding": {"x": x, "y": y, **more}}

    layers = [layer("q10", {"type": "area", "color": BLUE, "opacity": 0.15}, y2={"field": "q90"})]
    layers += [layer("at_todays_effort", {"type": "line", "color": GREY, "strokeDash": [4, 3]})] * bool(
        unchanged
    )
    layers += [layer("estimate", {"type": "line", "color": BLUE, "tooltip": True})]
    for value, marks in (
        (
            limit,
            [
                {"type": "rule", "color": ORANGE},
                {
                    "type": "text",
                    "text": words("chart.limit"),
                    "color": ORANGE,
                    "x": "width",
                    "align": "right",
                    "dy": 8,
                },
            ],
        ),
        (level, [{"type": "rule", "color": GREY, "strokeDash": [4, 3]}]),
    ):
        once = {"data": {"values": [{}]}, "encoding": {"y": {"datum": value, "type": "quantitative"}}}
        layers += [{**once, "mark": mark} for mark in marks if value is not None]
    return _in_digits(words, layered(rows, *layers, height=170))


def _kind(row: Row) -> int:
    if row["chosen"]:
        return 2
    return 3 if row["size"] else int((row["rule"], row["setting"]) == ("constant_effort", 1))


def _trade_off(words: Words, rules: Sequence[Row], allowed: float) -> Row:
    names = [words(f"course.{kind}") for kind in ("other_rules", "todays", "advised", "with_size")]
    rows = [
        {
            "rule": rule_name(words, row),
            "kind": names[_kind(row)],
            "risk": row["risk"],
            "relative_yield": row["relative_yield"],
        }
        for row in sorted(rules, key=lambda row: row["chosen"])
    ]
    shared = {"field": "kind", "type": "nominal", "title": None, "legend": {"orient": "bottom", "columns": 2}}
    percent = {"axis": {"format": "%", "tickCount": 5}}
    encoding = {
        "x": axis("risk", words("course.risk_axis"), **percent),
        "y": axis("relative_yield", words("course.yield_axis"), **percent),
        "color": {**shared, "scale": {"domain": names, "range": [GREY, ORANGE, BLUE, PALETTE[2]]}},
        "shape": {
            **shared,
            "scale": {"domain": names, "range": ["circle", "square", "diamond", "triangle-up"]},
        },
        "size": {**shared, "scale": {"domain": names, "range": [40, 110, 220, 60]}},
        "tooltip": [
            {"field": "rule", "title": words("column.rule")},
            *(
                {"field": name, "title": words(f"column.{name}"), "format": ".0%"}
                for name in ("risk", "relative_yield")
            ),
        ],
    }
    line = {
        "data": {"values": [{}]},
        "mark": {"type": "rule", "strokeDash": [4, 3], "color": GREY},
        "encoding": {"x": {"datum": allowed, "type": "quantitative"}},
    }
    spec = layered(rows, line, {"mark": {"type": "point", "filled": True}, "encoding": encoding}, height=170)
    caption = words("course.trade_off_caption", risk=words.share(allowed))
    return {"title": words("course.trade_off"), "caption": caption, "spec": _in_digits(words, spec)}
