import string
from collections import defaultdict

import pytest

from ilish._judging.advice import choose_advice
from ilish_services.publishing._pages import overview_entry
from ilish_services.views import Words, gear_outlook, needs_of, priorities
from ilish_services.views._sentences import advice_line, advice_reason, disagreement
from ilish_services.views._words import catalogue


def blanks(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_bangla_has_every_message_with_the_same_blanks():
    english, bangla = ({key: blanks(text) for key, text in catalogue(code).items()} for code in ("en", "bn"))
    assert bangla == english


def test_figures_take_bangla_digits_and_names_keep_their_own():
    assert Words("bn")("site.page", page="B52", pages=25) == "পৃষ্ঠা B52, মোট ২৫"


def method(name, rank, status, *advice, msy=None):
    blank = dict.fromkeys(("low", "high", "today", "probability", "year", "gear"))
    about = {
        "method": name,
        "title": name,
        "scenario": "base",
        "evidence": "length",
        "status": status,
        "rank": rank,
    }
    return {
        **about,
        "heeded": True,
        "indicator": {"target": 0.4, "msy": msy},
        "advice": [blank | item for item in advice],
    }


def limit(value):
    return {"kind": "catch_limit", "value": value, "today": 100.0, "probability": 0.6, "year": 2035}


@pytest.mark.parametrize(
    ("value", "other", "expected"),
    [
        (80.0, "healthy", (80, "risk")),
        (150.0, "healthy", (120, "msy")),
        (150.0, "below_target", (100, "recent_catch")),
    ],
)
def test_a_catch_limit_is_held_at_msy_and_never_rises_while_a_method_sees_trouble(value, other, expected):
    (advice,) = choose_advice([method("a", 0, "healthy", limit(value), msy=120.0), method("b", 1, other)])
    assert (advice["value"], advice["held_by"]) == expected
    assert advice_line(Words(), advice) == f"Catch at most {expected[0]} t a year."
    assert "2035 is then 60% or better" in advice_reason(Words(), advice)


def test_each_kind_of_advice_comes_from_the_best_method_and_names_the_gear_that_helps_most():
    gears = [{"kind": "gear", "gear": name, "value": gain} for name, gain in (("net", 0.02), ("trawl", 0.1))]
    methods = [
        method("b", 1, "healthy", {"kind": "effort", "value": 1.5}, {"kind": "minimum_size", "value": 30.0}),
        method("a", 0, "below_limit", *gears, {"kind": "effort", "value": 0.6}),
    ]
    lines = [advice_line(Words(), advice) for advice in choose_advice(methods)]
    assert lines == [
        "Cut fishing effort by 40%.",
        "Reduce fishing with trawl first.",
        "Take no fish under 30 cm.",
    ]
    assert "“Below limit” by a; “Healthy” by b" in disagreement(Words(), methods)
    assert disagreement(Words(), methods[:1]) == ""


@pytest.mark.parametrize(
    ("status", "lines"), [("healthy", ["Keep effort at today's level."]), ("below_limit", [])]
)
def test_a_hopeful_method_does_not_bless_the_effort_on_a_stock_in_trouble(status, lines):
    methods = [method("b", 1, "healthy", {"kind": "effort", "value": 1.8}), method("a", 0, status)]
    assert [advice_line(Words(), advice) for advice in choose_advice(methods)] == lines


@pytest.mark.parametrize(("gives_status", "shown"), [("lengths", {"spr"}), ("catches", {"spr", "b_bmsy"})])
def test_the_overview_leaves_out_a_catch_only_figure_unless_it_gives_the_status(gives_status, shown):
    fits = [
        method(name, rank, "healthy")
        | {
            "outcome": "fitted",
            "evidence": "catch_only" if rank else "length",
            "indicator": {"indicator": kind},
        }
        for rank, (name, kind) in enumerate([("lengths", "spr"), ("catches", "b_bmsy")])
    ]
    page = defaultdict(list, assessments=fits, status=defaultdict(list, method=gives_status))
    assert set(overview_entry(page, [])["indicators"]) == shown


def entry(name, status, odds, grade, **held):
    holdings = {"years": {}, "fish": 0, "last_year": 2025, "is_group": False, "life_history": []} | held
    finding = odds and {"p_below_limit": odds[0], "p_below_target": odds[1]}
    flags = dict.fromkeys(("simulated", "failed", "pending", "disagree"), False)
    return {
        "stock": name,
        "status": status,
        "finding": finding,
        "grade": grade,
        "holdings": holdings,
        **flags,
    }


def test_risky_and_doubtful_stocks_are_sampled_first():
    entries = [
        entry("safe", "healthy", (0, 0.1), "very_low"),
        entry("surely bad", "below_limit", (1, 1), "high"),
        entry("unknown", "unknown", None, None),
        entry("doubtfully bad", "below_limit", (0.6, 0.9), "low"),
    ]
    assert [row["stock"] for row in priorities(entries, 2026)] == [
        "doubtfully bad",
        "unknown",
        "surely bad",
        "safe",
    ]


def test_what_to_collect_follows_from_what_is_held():
    known = ["linf_cm", "growth_k", "m"]
    held = {"years": {"catch": 12}, "fish": 900, "last_year": 2015, "life_history": known}
    assert needs_of(entry("A", "unknown", None, None, **held), 2026) == ["fresh", "maturity", "index"]
    assert needs_of(entry("A", "unknown", None, None, is_group=True), 2026) == ["catch"]


def test_yield_over_species_is_weighted_by_their_catch():
    def stock(catch_t, gained, status):
        step = {
            "gear": "net",
            "effort": 0.5,
            "status": status,
            "p_below_limit": 0.25,
            "relative_yield": gained,
        }
        return {"stock": "A", "catch_t": catch_t, "steps": [step, {**step, "gear": "trawl"}]}

    stocks = [stock(300, 1.2, "healthy"), stock(100, 0.8, "below_limit"), stock(None, 9, "healthy")]
    found = gear_outlook(stocks, "net")[0.5]
    assert (found["below_limit"], found["expected_below_limit"], found["relative_yield"]) == (1, 0.75, 1.1)
