"""Digits and signs in other scripts and typefaces."""

import polars as pl

_BANGLA_DIGITS = "০১২৩৪৫৬৭৮৯"
_SPELLINGS = {
    **{digit: str(value) for value, digit in enumerate(_BANGLA_DIGITS)},
    **{chr(ord(sign) + 0xFEE0): sign for sign in "0123456789.,-"},  # their full-width forms
    **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-"),
    **dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " "),
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
}
_TRANSLATION = str.maketrans(_SPELLINGS)


def western_digits(text: pl.Series) -> pl.Series:
    """Bangla digits, and typographic signs and spaces, as ASCII."""
    return text.str.replace_many(list(_SPELLINGS), list(_SPELLINGS.values()))


def western(text: str) -> str:
    """As `western_digits`, for one cell."""
    return text.translate(_TRANSLATION)
