from datetime import date

import pytest

from helpers import CATCH, LENGTHS, write
from ilish import IlishError
from ilish_warehouse import ReadOptions, read_folder
from ilish_warehouse.reading import _delimited

CLEAN = CATCH + "Hilsa,2005,123456.5\nHilsa,2006,0.25\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, table="catch", encoding="utf-8", options=None):
        write(tmp_path / f"{table}.csv", text, encoding)
        return read_folder(tmp_path, [table], options or ReadOptions())[0][table]

    return read_text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    assert read(CATCH + "Thon rosé,2005,1\n", encoding=encoding)["stock"].to_list() == ["Thon rosé"]


def test_another_alphabet_in_a_code_page_needs_the_option(read):
    text = CATCH + "A,2004,1\nСельдь,2005,1\n"  # noqa: RUF001
    with pytest.raises(IlishError, match=r"Line 3 is not utf-8.*--encoding"):
        read(text, encoding="cp1251")
    assert read(text, encoding="cp1251", options=ReadOptions(encoding="cp1251"))["stock"][1] == "Сельдь"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Catch of hilsa, in tonnes\n\n" + CLEAN + ",,\n\n",
        CLEAN.replace("\n", ",,\n"),
        " Year ,CATCH T,Stock\n2006,.25,Hilsa\n" + "2005.0,1.234565e5,Hilsa\N{NO-BREAK SPACE}\n",
        '"","stock","year","catch_t"\n"1","Hilsa",2005,123456.5\n"2","Hilsa",2006,0.25\n',
        CATCH + 'Hilsa,2005-06,"1,23,456.5"\nHilsa,2006/2007,0.25\n',
        CATCH + 'Hilsa,2005,"123.456,5"\n' + CATCH + 'Hilsa,2006,"0,25"\n',
        CATCH + "Hilsa,২০০৫,১২৩৪৫৬.৫\nHilsa,২০০৬,০.২৫\n",  # noqa: RUF001
    ],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, text):
    assert read(text).equals(read(CLEAN))


@pytest.mark.parametrize(
    "spelt",
    [
        "15/01/2020",
        "1/15/2020",
        "15.1.20",
        "2020/1/15",
        "15-Jan-20",
        '"January 15, 2020"',
        "43845",
        "20200115",
        "2020-01-15 08:30:00",
    ],
)
def test_dates(read, spelt):
    assert read(f"{LENGTHS}A,{spelt},t,9,1,1\n", "lengths")["date"].to_list() == [date(2020, 1, 15)]


def test_one_date_order_serves_the_whole_file(read):
    text = LENGTHS + "A,03/04/2020,t,9,1,1\n"
    with pytest.raises(IlishError, match=r"03/04/2020.*--date-order dmy"):
        read(text, "lengths")
    assert read(text, "lengths", options=ReadOptions(date_order="dmy"))["date"][0] == date(2020, 4, 3)
    assert read(text + "A,05/25/2020,t,9,1,1\n", "lengths")["date"][0] == date(2020, 3, 4)
    with pytest.raises(IlishError, match="row 5, column 'date', value '25/05/2020'"):
        read(text + "A,05/25/2020,t,9,1,1\nA,05/26/2020,t,9,1,1\nA,25/05/2020,t,9,1,1\n", "lengths")


@pytest.mark.parametrize(("value", "decimal"), [("1,234", "comma"), ("1.234", "point")])
def test_a_mark_that_could_be_either_needs_the_option(read, value, decimal):
    text = f"stock;year;catch_t\nA;2001;{value}\n"
    with pytest.raises(IlishError, match="--decimal"):
        read(text)
    assert read(text, options=ReadOptions(decimal=decimal))["catch_t"][0] == 1.234


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CATCH + "A,2001,1,234\n", "row 2, value '234': This value is under no header"),
        (CATCH + 'A,2001,1\n"B,2002,2\nC,2003,3\n', "Row 3 cannot be split"),
        (CATCH + "A,2001,inf\n", "not a number"),
        (CATCH + "A,2001.5,1\n", "not a year"),
        (CATCH + "A,2001-05,1\n", "not a year"),
        (CATCH + 'A,2001,1.5\nA,2002,"2,5"\n', "row 3, column 'catch_t', value '2,5'"),
        ("stock,yeer,catch_t\nA,2001,1\n", r"lacks 'year' \(is it 'yeer'\?"),
        ("stock,year,catch_t,Year\nA,2001,1,2\n", "year twice"),
        ("", "empty"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, text, words):
    with pytest.raises(IlishError, match=words):
        read(text)


def test_stray_quotes_swallow_no_rows_and_row_numbers_hold_across_chunks(read, monkeypatch):
    monkeypatch.setattr(_delimited, "_CHUNK_CHARACTERS", 50)
    rows = "".join(f"A,{year},1\n" for year in range(1950, 2000))
    text = CATCH + rows + '4" net,2001,1\n"two\nlines",2001,1\n6" net,2001,1\n'
    assert read(text)["stock"].unique().sort().to_list() == ['4" net', '6" net', "A", "two lines"]
    with pytest.raises(IlishError, match="row 55,"):
        read(text + "B,2001,x\n")
