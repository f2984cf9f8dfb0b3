"""The names of months, in the languages in which fisheries offices write them."""

from functools import lru_cache

from ilish_warehouse.reading._units import words_of

_CALENDARS = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre diciembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januar februar marz/maerz/mrz april mai juni juli august september oktober november dezember",
    "januari februari maart/mrt april mei juni juli augustus september oktober november december",
    "januari pebruari maret/mac april mei juni julai agustus/agt/ags/ogos september oktober nopember"
    " desember/disember",
    "januari februari machi aprili mei juni julai agosti septemba oktoba novemba desemba",
    "ocak subat mart nisan may\u0131s/mayis haziran temmuz agustos eylul ekim kas\u0131m/kasim "
    "aral\u0131k/aralik",
    "জানুয়ারি/জানুয়ারী ফেব্রুয়ারি/ফেব্রুয়ারী মার্চ এপ্রিল মে জুন জুলাই আগস্ট/আগষ্ট সেপ্টেম্বর অক্টোবর নভেম্বর ডিসেম্বর",
)
_NAMES = {
    name: number
    for calendar in _CALENDARS
    for number, spellings in enumerate(calendar.split(), 1)
    for name in words_of(spellings)
}


@lru_cache(maxsize=10_000)
def month_named(text: str) -> int | None:
    """By its name, or three or more of its first letters if they fit one month only."""
    word = " ".join(words_of(text))
    if word in _NAMES:
        return _NAMES[word]
    numbers = {number for name, number in _NAMES.items() if name.startswith(word)}
    return min(numbers) if len(word) >= 3 and len(numbers) == 1 else None
