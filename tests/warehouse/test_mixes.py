"""One table, written in a random mix of the forms that offices keep, gives the same rows or a question."""

import csv
import io
import random
import zipfile
from collections import Counter
from datetime import date

import pytest

import sheets
from helpers import write, write_workbook

STOCKS = ["Tenualosa ilisha", "Pampus argenteus", "ইলিশ"]
MONTHS = ["janv.", "February", "Mar", "abril", "Mei", "June", "juillet", "Aug", "Sept", "Oct", "Nov", "déc"]


def catch_table(draw):
    """The tonnes by stock and year, and the lines of a sheet that says so."""
    stocks, years = STOCKS[: draw.randint(1, 3)], range(2015, 2015 + draw.randint(2, 5))
    split, names = draw.choice([(None, [None]), ("District", ["Bhola", "Khulna"]), ("Month", MONTHS[:3])])
    kg = {
        (stock, name, year): draw.randint(1, 9000) * 10
        for stock in stocks
        for name in names
        for year in years
    }
    unit, size = draw.choice([("kg", 1), ("t", 1e3), ("MT", 1e3), ("'000 t", 1e6), ("1000 kg", 1e3)])
    where = draw.choice(["header", "title", "column", "nowhere"])
    labels = [draw.choice(["Species", "Scientific name", "মাছের নাম"]), *[split] * bool(split)]
    has_totals, units = split and draw.random() < 0.5, [unit] * (where == "column")
    suffix = f" ({unit})" * (where == "header")

    def amount(stock, name, year):
        return round(sum(kg[stock, each, year] for each in ([name] if name in names else names)) / size, 8)

    parts = [*names, *["Total"] * bool(has_totals)]
    if draw.random() < 0.5:
        spelling = draw.choice(["{}", "[{}]", "FY{}", "{}*"])
        header = [*labels, *["Unit"] * len(units), *(spelling.format(year) + suffix for year in years)]
        blocks = [
            [
                [stock, *[name] * bool(split), *units, *(amount(stock, name, year) for year in years)]
                for name in parts
            ]
            for stock in stocks
        ]
    else:
        header = [
            *labels,
            "Year",
            draw.choice(["Catch", "Landings", "Production"]) + suffix,
            *["Unit"] * len(units),
        ]
        blocks = [
            [
                [stock, *[name] * bool(split), year, amount(stock, name, year), *units]
                for year in years
                for name in parts
            ]
            for stock in stocks
        ]
    truth = sorted(
        (stock, year, round(amount(stock, "all", year) * size / 1000, 6))
        for stock in stocks
        for year in years
    )
    return truth, [[f"Marine landings, in {unit}"]] * (where == "title"), header, blocks


def length_table(draw):
    """The fish by stock, date and bin, and the lines of a sheet that says so."""
    stocks, width = STOCKS[: draw.randint(1, 3)], draw.choice([1, 2, 5])
    days = [date(2021, month, 15) for month in sorted(draw.sample(range(1, 13), draw.randint(1, 3)))]
    edges = range(10, 10 + width * draw.randint(5, 7), width)
    fish = {(stock, day, edge): draw.randint(2, 5) for stock in stocks for day in days for edge in edges}
    unit, size = draw.choice([("cm", 1), ("mm", 10), (None, 1)])
    title, spell = draw.choice(
        [
            ("Length class", lambda edge: f"{edge * size}-{(edge + width) * size}"),
            ("Total length", lambda edge: f"{edge * size} to {(edge + width) * size - 1}"),
            ("Mid-length", lambda edge: (edge + width / 2) * size),
            ("Lower limit", lambda edge: edge * size),
        ]
    )
    title += f" ({unit})" if unit else ""
    when, dated = draw.choice(
        [
            (["Date"], lambda day: [day]),
            (["Date"], lambda day: [f"{day.day} {MONTHS[day.month - 1]} {day.year}"]),
            (["Year", "Month"], lambda day: [day.year, MONTHS[day.month - 1]]),
            (["Day", "Month", "Year"], lambda day: [day.day, day.month, day.year]),
        ]
    )
    shape = draw.choice(["counted", "single", "across"])
    if shape == "across":
        header = ["Species", title, *(draw.choice([f"{day:%b-%Y}", f"{day:%Y_%m_%d}"]) for day in days)]
        blocks = [
            [[stock, spell(edge), *(fish[stock, day, edge] for day in days)] for edge in edges]
            for stock in stocks
        ]
    else:
        header = [
            "Species",
            *when,
            title,
            *([draw.choice(["Frequency", "No. of fish"])] * (shape == "counted")),
        ]
        blocks = [
            [
                [stock, *dated(day), spell(edge), *[fish[stock, day, edge]] * (shape == "counted")]
                for day in days
                for edge in edges
                for _ in range(fish[stock, day, edge] if shape == "single" else 1)
            ]
            for stock in stocks
        ]
    if shape == "single" and draw.random() < 0.5:
        header.append("Number")
        for block in blocks:
            for number, row in enumerate(block, 1):
                row.append(number)
    truth = sorted((stock, str(day), edge, width, count) for (stock, day, edge), count in fish.items())
    return truth, [["Port samples"]] * draw.randint(0, 1), header, blocks


def saved(draw, folder, titles, header, blocks):
    if draw.random() < 0.4:  # the stock is written once
        blocks = [[block[0], *([None, *row[1:]] for row in block[1:])] for block in blocks]
    lines, is_stacked = [*titles, header], draw.random() < 0.3
    for number, block in enumerate(blocks):
        lines += [[], header] * (is_stacked and number > 0) + block
    lines += [[], ["Source: the district offices"]] * draw.randint(0, 1)
    if (kind := draw.choice(["csv", "csv", "xlsx", "zip"])) == "xlsx":
        return write_workbook(folder / "office.xlsx", Data=lines)
    delimiter, text = draw.choice(",;\t"), io.StringIO()
    if delimiter == ";":
        lines = [
            [f"{cell:.8f}".replace(".", ",") if isinstance(cell, float) else cell for cell in line]
            for line in lines
        ]
    csv.writer(text, delimiter=delimiter).writerows(lines)
    path = write(folder / "office.csv", text.getvalue(), draw.choice(["utf-8", "utf-8-sig", "utf-16"]))
    if kind == "zip":
        with zipfile.ZipFile(folder / "office.zip", "w") as archive:
            archive.write(path, path.name)
    return path.with_suffix(f".{kind}")


def outcomes(table, seeds, folder):
    counts = Counter()
    for seed in seeds:
        draw = random.Random(seed)
        truth, *lines = (catch_table if table == "catch" else length_table)(draw)
        found = sheets.read(saved(draw, folder, *lines))
        if found.problems.questions:
            counts["asked"] += 1
            continue
        assert not found.said("error"), (seed, found.said("error"))
        keys = (
            ("catch_t", "stock", "year")
            if table == "catch"
            else ("count", "stock", "date", "length_cm", "bin_cm")
        )
        assert found.summed(table, *keys) == truth, seed
        counts["read"] += 1
    return counts


@pytest.mark.parametrize("table", ["catch", "lengths"])
def test_any_mix_of_forms_gives_the_same_rows_or_a_question(tmp_path, table):
    counts = outcomes(table, range(80), tmp_path)
    assert counts["read"] > 40 > counts["asked"] > 0  # those with no unit must be asked about
