import string

import pytest

from ilish_services.views import Words, gear_outlook, needs_of, priorities
from ilish_services.views._words import catalogue


def blanks(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_bangla_has_every_message_with_the_same_blanks():
    english, bangla = ({key: blanks(text) for key, text in catalogue(code).items()} for code in ("en", "bn"))
    assert bangla == english


def test_figures_take_bangla_digits_and_names_keep_their_own():
    assert Words("bn")("site.page", page="B52", pages=25) == "পৃষ্ঠা B52, মোট ২৫"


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
        "unknown",
        "doubtfully bad",
        "surely bad",
        "safe",
    ]
    middling = [entry(str(high), "below_target", (0.3, high), "low") for high in (0.7, 0.8)]
    assert [row["uncertainty"] for row in priorities(middling, 2026)] == pytest.approx([0.9, 0.75])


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
