"""Each kind of form that offices keep, with the values that it must give. Lines are split at " / "."""

import zipfile

import pytest

import sheets
from helpers import write, write_workbook

A = {"values": {"stock": "A"}}
T = {"catch_unit": "t"}
DAY = "2022-03-14"


@pytest.fixture
def read(tmp_path):
    def read_lines(text, **options):
        return sheets.read(write(tmp_path / "office.csv", text.replace(" / ", "\n") + "\n"), **options)

    return read_lines


def catches(found):
    return found.summed("catch", "catch_t", "stock", "year")


def bins(found):
    return found.summed("lengths", "count", "length_cm", "bin_cm")


@pytest.mark.parametrize(
    ("header", "options", "tonnes"),
    [
        ("Catches (kg)", {}, 0.125),
        ("Catches (kg)", {"columns": {"Catches (kg)": "catch_t"}}, 0.125),
        ("Hasil (kg)", {"columns": {"Hasil (kg)": "catch_t"}}, 0.125),
        ("Hasil", {"columns": {"Hasil": "catch_t"}, "catch_unit": "kg"}, 0.125),
        ("Hasil", {"columns": {"Hasil": "catch_kg"}}, 0.125),
        ("Hasil", {"columns": {"Hasil": "catch_t"}}, 125),
        ("Hasil ('000 t)", {"columns": {"Hasil ('000 t)": "catch_t"}}, 125_000),
        ("Catch (x1000)", T, 125_000),
        ("Catch (x1000)", {"catch_unit": "kt"}, 125_000),
        ("Landings (thousand tonnes)", {}, 125_000),
        ("Landings (1,000 kg)", {}, 125),
        ("Landings in thousands of tonnes", {}, 125_000),
        ("Catch (10^3 t)", {}, 125_000),
        ("Production (lakh M.T.)", {}, 12_500_000),
        ("Catch (t/yr)", {}, 125),
        ("CatchKg", {}, 0.125),
        ("Total catch [lbs]", {}, 0.056699),
        ("উৎপাদন (মে. টন)", {}, 125),
        ("Hilsa catch (kg)", {}, 0.125),
        ("Catch (maund)", {"units": {"Catch (maund)": "40 kg"}}, 5),
        ("Catch (t)", {"units": {"Catch (t)": "kg"}}, 0.125),
    ],
)
def test_a_catch_has_the_unit_that_is_stated(read, header, options, tonnes):
    assert catches(read(f"Species;Year;{header} / A;2018;125", **options)) == [("A", 2018, tonnes)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Species,Year,Catch,Units / A,2018,2,tonnes / A,2019,3000,Kg", {}),
        ("Species,Year,Landings,Unit / A,2018,2,MT / A,2019,3000,kg / B,2019,7,Number", T),
        ("Species,Year,Catch / A,2018,2 t / A,2019,3000 kg", {}),
        ("Species,Unit,2018,2019 / A,kg,2000,3000", T),
        ("Species,2018 (t),2019 (kg) / A,2,3000", {}),
        ("Species,Catch 2018 (t),Catch 2019 (t) / A,2,3", {}),
        ("Marine landings (in kg) / Species,2018,2019 / A,2000,3000", {}),
        ("Species,Year,Catch / ,,(kg) / A,2018,2000 / A,2019,3000", {}),
        ("Species,Catch (kg), / ,2018,2019 / A,2000,3000", {}),
        ("SPECIES,PERIOD,MEASURE,VALUE,STATUS / A,2018,Q_tlw,2,A / A,2019,Q_tlw,3,E", {}),
        ("Species,Year,Catch (kg),Catch (t) / A,2018,2000,2 / A,2019,3000,3", {}),
        ("Species,FY2018,2019-20 (Provisional),Average,% change / A,2,3,2.5,50", T),
        ("Species,2018*,2019 P / A,2 E,3*", T),
        ("Species,X2018,X2019 / A,2,3", T),
        ("Species,2018 (1),2019 prov. / A,2,3", T),
        ("2019,2018,Species / 3,2,A", T),
        ("Species,2017,,2018,,2019, / A,0,...,2,E,3,", T),
        ("stock,year,catch_t / A,2018,2 F / ,, / Shellfish,, / stock,year,catch_t / A,2019,3", {}),
        ("Species,Year,Catch (t) / ,,- / A,2018,2 / A,2019,3", {}),
        ("Species,2017,2018,2019,2020 / A,…,2F,3,..", T),
        ("Sl. No.,Species,2018/19,2019/20 / 1,A,2,3", T),
        ("Note: -9 = missing / Species,2017,2018,2019 / A,-9,2,3", T),
        ("Species,2017,2018,2019 / A,999,2,3", {**T, "missing": ["999"]}),
        ("Year,Landings (t),Effort (boat days),CPUE (kg/day) / 2018,2,30,66 / 2019,3,40,75", A),
        (
            "Year,Gillnet,No. of boats,Price (Tk/kg) / 2018,2,30,66 / 2019,3,40,75",
            {**A, "layout": "jabba-catch"},
        ),
        ("Year,Trawl (t),Nets (kg),Trips / 2018,1,1000,9 / 2019,1,2000,8", {**A, "layout": "jabba-catch"}),
        ("Species,Year,Trawl (t),Gill net (t),Total (t) / A,2018,1,1,2 / A,2019,1,2,3", {}),
        ("Year,A (kg),Total (kg) / 2018,2000,2000 / 2019,3000,3000", {"layout": "species-catch"}),
    ],
)
def test_forms_of_one_catch_series(read, text, options):
    assert catches(read(text, **options)) == [("A", 2018, 2), ("A", 2019, 3)]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,Species,Catch (t) / 2018,Jan,A,1 / 2018,February,A,4 / 2019,1,A,3",
        "Month,Species,Catch (t) / Jan-2018,A,1 / 2018-02,A,4 / 03/2019,A,3",
        "Date,Species,Landings (t) / 2018-01-14,A,1 / 2018-01-14,A,4 / 2019-05-06,A,3",
        "Year,Quarter,Species,Catch (t) / 2018,Q1,A,1 / 2018,Q2,A,4 / 2019,Q1,A,3",
        "Species,Year,Jan,Feb,Mar,Total / A,2018,1,4,,5 / A,2019,,,3,3 /  / All figures in tonnes",
        "Species,Month,2018 (t),2019 (t) / A,1,1,3 / A,2,4, / A,Total,5,3",
        "Catch (t),,, / Species,2018,,2019 / ,Jan,Feb,Jan / A,1,4,3",
        "District,Species,Year,Catch (t) / Bhola,A,2018,1 / Barisal,A,2018,4 / Total,A,2018,5 / "
        "Bhola,A,2019,3",
        "District,Species,Year,Catch (t) / Bhola,A,2018,1 / Barisal,A,2018,4 / ,A,2018,5 / Bhola,A,2019,3",
        "Year,Species,Gear,Catch (t) / 2018,A,net,1 / ,,line,4 / ,,Sub-total,5 / 2019,A,net,3",
        "Sector,Gear,Species,2018 (t),2019 (t) / Small,net,A,1,1 / Small,line,A,1,1 / Small total,,A,2,2"
        " / Large,trawl,A,3,1 / Grand total,,,5,3",
        "Species,Year,Fleet,Catch (t) / A,2018,net,1 / A,2018,line,1 / A,2018,Total inshore,2 / "
        "A,2018,trawl,3"
        " / A,2019,Total inshore,2 / A,2019,trawl,1",
        "Species,Year,Fleet,Catch (t) / A,2018,net,1 / A,2018,line,4 / A,2018,All gears,5 / A,2019,net,3",
        "Species,Year,Fleet,Catch (t) / A,2018,Artisanal total,1 / A,2018,Industrial total,4 / "
        "A,2019,Artisanal total,3",
        "District: Bhola,, / Species,2018 (t),2019 (t) / A,1,1 / ,, / District: Barisal,, / "
        "Species,2018 (t),2019 (t) / A,4,2",
        "Species,2018 (t) / A,5 / Marine total,5 / , / Species,2019 (t) / A,3",
        "Species,Year,Catch (t) / A,2018,5 / SPECIES,YEAR,CATCH (T) / A,2019,3 / Source: the "
        "district offices,,",
    ],
)
def test_parts_add_up_and_their_totals_do_not(read, text):
    assert catches(read(text)) == [("A", 2018, 5), ("A", 2019, 3)]


@pytest.mark.parametrize(
    "name", ["TOTAL FISH", "Finfish total", "Sub Total", "Total (all species)", "All species"]
)
def test_a_total_of_stocks_is_no_stock(read, name):
    assert catches(read(f"Species,2018 / A,1 / B,2 / {name},3", **T)) == [("A", 2018, 1), ("B", 2018, 2)]


def test_a_total_that_stands_alone_is_a_stock(read):
    assert catches(read("Species,2018 / Total marine,3", **T)) == [("Total marine", 2018, 3)]


@pytest.mark.parametrize(
    ("lengths", "expected"),
    [
        (["10-15", "15-20", "20-40"], [(10, 5), (15, 5), (20, 20)]),
        (["10 \N{EN DASH} 14", "15 to 19", "30-34"], [(10, 5), (15, 5), (30, 5)]),
        (["10.0-10.9", "11.0-11.9"], [(10, 1), (11, 1)]),
        (["21-25", "41-45"], [(21, 5), (41, 5)]),
        (["20-22", "30-32"], [(20, 2), (30, 2)]),
        (["[10, 12)", "[12, 14)"], [(10, 2), (12, 2)]),
        (["10-<12", "12-<14"], [(10, 2), (12, 2)]),
        (["10-12 cm", "12-14 cm"], [(10, 2), (12, 2)]),
        (["≤10", "11-15", "16-20", ">20"], [(6, 5), (11, 5), (16, 5), (21, 5)]),
        (["under 4", "4-10", "10-15", "15 and over"], [(0, 4), (4, 6), (10, 5), (15, 5)]),
        (["< 20", "20", "21", "22", ">=23"], [(19, 1), (20, 1), (21, 1), (22, 1), (23, 1)]),
        (["11-15", "16-20", "52"], [(11, 5), (16, 5), (51, 5)]),
    ],
)
@pytest.mark.parametrize("count", ["", ";Count"])
def test_classes_keep_their_own_widths(read, lengths, expected, count):
    lines = (f"A;{DAY};{length}{';1' * bool(count)}" for length in lengths)
    found = read(" / ".join([f"Species;Date;Length class (cm){count}", *lines]))
    assert bins(found) == [(*each, 1) for each in expected]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Length (mm),Count / 100-120,3 / 120-140,5", {}),
        ("Length (mm),No. of fish / 100-119,3 / 120-139,5", {}),
        ("From (cm),To (cm),Number / 10,12,3 / 12,14,5", {}),
        ("Min length (cm),Max length (cm),Frequency / 10,11.9,3 / 12,13.9,5", {}),
        ("Lower limit (cm),Upper limit (cm),Mid-length (cm),N / 10,12,11,3 / 12,14,13,5", {}),
        ("Length class (cm),Midpoint (cm),Frequency / 10-12,11,3 / 12-14,13,5", {}),
        ("Class interval (cm),Frequency,Cumulative frequency / 10-12,3,3 / 12-14,5,8 / Total,8,", {}),
        ("Mid-length (mm),Male,Female,Total / 110,1,2,3 / 130,5,0,5", {}),
        ("Length (cm),Frequency,Frequency (%) / 10-12,3,37.5 / 12-14,5,62.5", {}),
        ("Length (cm),Frequency (%),N / 10-12,37.5,8 / 12-14,62.5,8", {}),
        ("Length (cm),Proportion / 10-12,0.375 / 12-14,0.625", {"sample_size": 8}),
        ("Length,Unit,Count / 100,mm,3 / 12,cm,5", {"bin_cm": 2, "length_is": "lower"}),
        (
            "Ukuran,Jumlah / 100,3 / 120,5",
            {"length_unit": "mm", "length_is": "lower", "columns": {"Ukuran": "length_cm"}},
        ),
        ("Gear,10-12,12-14,14-16,Total / net,3,5,,8", {"length_unit": "cm"}),
        ("Gear,L10,L12,L14 / net,3,5,", {"length_unit": "cm", "length_is": "lower"}),
    ],
)
def test_forms_of_one_frequency_table(read, text, options):
    assert bins(read(text, values={"stock": "A", "date": DAY}, **options)) == [(10, 2, 3), (12, 2, 5)]


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("Length (FL mm)", "fork"),
        ("TL_mm", "total"),
        ("Total Length (TL) in mm", "total"),
        ('"Fork length, mm"', "fork"),
        ("SL (mm)", "standard"),
        ("length_mm_TL", "total"),
        ("ForkLengthMm", "fork"),
        ("Length [mm; TL]", "total"),
        ("FLmm", "fork"),
        ("Carapace length (mm)", "carapace"),
        ("Fish length (mm)", None),
        ("Longueur totale (mm)", "total"),
    ],
)
def test_a_header_gives_the_type_and_unit_of_length(read, header, kind):
    assert read(f"Species,Date,{header} / A,{DAY},210").rows("lengths", "length_cm", "length_type") == [
        (21, kind)
    ]


def test_each_row_may_have_its_own_type_of_length(read):
    found = read(f"Species,Date,TL (cm),FL (mm) / A,{DAY},21, / B,{DAY},,300")
    assert found.rows("lengths", "stock", "length_cm", "length_type") == [
        ("A", 21, "total"),
        ("B", 30, "fork"),
    ]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("No.", [1, 2, 3, 4, 5, 6]),
        ("N", [101, 102, 103, 104, 105, 106]),
        ("Number", [1, 2, 3, 1, 2, 3]),
        ("Fish no", [4, 9, 2, 7, 1, 5]),
        ("S/N", [1, 2, 3, 4, 5, 6]),
        ("Age", [1, 1, 2, 1, 3, 1]),
        ("Maturity stage", [1, 1, 2, 1, 3, 1]),
        ("Depth (m)", [1, 1, 2, 1, 3, 1]),
        ("Kedalaman", [18.5, 18.5, 22, 22, 7, 7]),
    ],
)
def test_a_number_beside_a_fish_is_not_its_count(read, header, cells):
    lines = (f"{cell},A,{DAY},{length}" for cell, length in zip(cells, [24, 21, 26, 21, 23, 22], strict=True))
    assert read(" / ".join([f"{header},Species,Date,TL (cm)", *lines])).rows("lengths", "count") == [(1,)] * 6


def test_a_column_named_number_may_still_be_the_count(read):
    lines = (f"A,{DAY},{length},{count}" for length, count in enumerate([2, 9, 14, 6, 1], 20))
    assert sum(row[2] for row in bins(read(" / ".join(["Species,Date,TL (cm),Number", *lines])))) == 32


def test_a_rare_stock_takes_the_bins_of_the_others(read):
    lines = [f"A,{length},5" for length in (10, 12, 14, 16)] + [
        "B,30,1",
        "B,50,1",
        "C,41,1",
        "C,58,1",
        "D,71,1",
    ]
    found = read(" / ".join(["Species,length_cm,Count", *lines]), values={"date": DAY})
    assert found.summed("lengths", "count", "stock", "bin_cm") == [
        ("A", 2, 20),
        ("B", 2, 2),
        ("C", 1, 2),
        ("D", 1, 1),
    ]


@pytest.mark.parametrize("options", [{}, {"bin_cm": 5}])
def test_a_few_lengths_off_the_grid_are_put_on_it(read, options):
    lines = [f"{length},40" for length in (10, 15, 20, 25)] + ["52,1"]
    found = read(" / ".join(["length_cm,Count", *lines]), values={"stock": "A", "date": DAY}, **options)
    assert bins(found)[-2:] == [(25, 5, 40), (50, 5, 1)]
    assert "row 6, column 'length_cm', value '52': It is off the grid" in found.said("warning")


def test_one_sample_may_be_in_coarser_bins_than_its_stocks_others(read):
    lines = [f"{DAY},{length},5" for length in range(20, 26)]
    lines += [f"2022-04-14,{length + 0.5},5" for length in range(12, 40, 5)]
    found = read(" / ".join(["date,Length (cm),Count", *lines]), **A)
    assert found.summed("lengths", "length_cm", "date", "bin_cm") == [(DAY, 1, 135), ("2022-04-14", 5, 135)]


def test_single_fish_at_midpoints_are_classes(read):
    lines = (f"{DAY},{length}" for length in (13, 15, 15, 17, 19, 19, 21, 23, 25, 27, 27, 27))
    found = read(" / ".join(["date,length_cm", *lines]), **A)
    assert (bins(found)[:2], "--bin-cm" in found.said("warning")) == ([(12, 2, 1), (14, 2, 2)], True)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Year,Month,Day", "2022,3,14", DAY),
        ("DD,Month,YYYY", "14,Mar,2022", DAY),
        ("Année,Mois,Jour", "2022,mars,14", DAY),
        ("Year,Month", "2022,March", "2022-03-15"),
        ("Year,Month", "2021-22,March", "2022-03-15"),
        ("Year,Month", "2022,3.5", "2022-03-15"),
        ("Year,Quarter", "2022,2", "2022-05-15"),
        ("Year,Date", "2022,14-Mar", DAY),
        ("Year,Month,Date", "2022,3,14", DAY),
        ("Year,Waktu", "2022,14/03/2022", DAY),
        ("Month", "Mar-22", "2022-03-15"),
        ("Date", "2022-03", "2022-03-15"),
        ("Date", "14 de marzo de 2022", DAY),
        ("Date", "14 Maret 2022", DAY),
        ("Date", "1er févr. 2022", "2022-02-01"),
        ("Date", "14. März 2022", DAY),
        ("Date", "3-dez-2022", "2022-12-03"),
        ("Date", "14Mar2022", DAY),
        ("তারিখ", "১৪ মার্চ ২০২২", DAY),
    ],
)
def test_no_part_of_a_date_is_dropped(read, header, cells, expected):
    assert read(f"{header},Species,TL (cm) / {cells},A,21").rows("lengths", "date") == [(expected,)]


@pytest.mark.parametrize(
    "headers",
    ["Nov-21,Dec-21", "2021-11,2021-12", "11/2021,12/2021", "November 2021,December 2021",
     "2021_11_15,2021_12_15",
     "X2021.11,X2021.12", "nov.-21,déc.-21", "2021M11,2021M12", "Nov_2021,Dec_2021", "15Nov2021,15Dec2021"],
)  # fmt: skip
def test_months_across_the_top(read, headers):
    found = read(f"Length (cm),{headers} / 10.5,3,4 / 11.5,1,", **A)
    assert found.summed("lengths", "count", "date") == [("2021-11-15", 4), ("2021-12-15", 4)]


def test_december_2011_is_no_fiscal_year_among_months(read):
    found = read("Length (cm),2011-11,2011-12 / 10.5,3,4 / 11.5,1,", **A)
    assert found.summed("lengths", "count", "date") == [("2011-11-15", 4), ("2011-12-15", 4)]


@pytest.mark.parametrize(
    "text",
    [
        f"Date,Species,TL (cm) / {DAY},A,21 / ,,22 / ,B,30 / 2022-03-15,A,23",
        f'Date,Species,TL (cm) / {DAY},A,21 / do,"""",22 / do,B,30 / 2022-03-15,A,23',
        f"Date,Species,TL (cm) / {DAY},A,21 / {DAY},,22 / {DAY},B,30 / 2022-03-15,A,23",
        f"Date: {DAY}, / Species,TL (cm) / A,21 / A,22 / B,30 / , / Date: 2022-03-15, / A,23",
        f"Species:,A / Date,TL (cm) / {DAY},21 / {DAY},22 / 2022-03-15,23 / , / Species:,B / "
        f"Date,TL (cm) / {DAY},30",
        f"Date,Common name,Scientific name,TL (cm) / {DAY},x,A,21 / {DAY},x,A,22 / {DAY},B,,30 / "
        "2022-03-15,x,A,23",
    ],
)
def test_values_that_are_written_once(read, text):
    expected = [("A", DAY, 21), ("A", DAY, 22), ("A", "2022-03-15", 23), ("B", DAY, 30)]
    assert read(text).rows("lengths", "stock", "date", "length_cm") == expected


def test_one_forgotten_cell_is_not_filled_in(read):
    lines = [f"{DAY},A,2{digit}" for digit in range(6)] + [f"{DAY},,30"]
    assert "row 8, column 'Species', value '': It is blank" in read(
        " / ".join(["Date,Species,TL (cm)", *lines])
    ).said("error")


def test_weighed_fish_give_lengths_and_pairs(read):
    found = read(f"Species,Date,TL (mm),Wt (kg),Sex / A,{DAY},213,0.11,F / A,{DAY},230,,M")
    assert bins(found) == [(21.3, 0.1, 1), (23, 0.1, 1)]
    assert found.rows("length_weight", "length_cm", "weight_g", "length_type", "date") == [
        (21.3, 110, "total", DAY)
    ]


def test_pairs_are_read_in_any_digits(read):
    found = read(f"Species,Date,TL (cm),Weight (g) / A,{DAY},২১,১১০ / A,{DAY},2.3e1,150")
    assert found.rows("length_weight", "length_cm", "weight_g") == [(21, 110), (23, 150)]


@pytest.mark.parametrize("header", ["L1,L2", "Min,Max", "Lower (cm),Upper (cm)", "From,To"])
def test_limits_in_two_columns_beside_years(read, header):
    found = read(f"{header},2020,2021 / 10,12,3,4 / 12,14,8,9 / 14,20,1,1", length_unit="cm", **A)
    assert bins(found) == [(10, 2, 7), (12, 2, 17), (14, 6, 2)]


def test_a_trips_weight_beside_each_fish_gives_no_pairs(read):
    found = read(f"Species,Date,TL (cm),Weight (kg) / A,{DAY},21,350 / A,{DAY},23,350")
    assert (list(found.tables), "no weight of single fish" in found.said("warning")) == (["lengths"], True)


@pytest.mark.parametrize(
    "text",
    [
        f"Date,Port,Boat name,Gear,Hours fished,Species,Catch (kg) / {DAY},N,B1,trap,5,A,12 / "
        f"{DAY},N,B1,trap,5,B,3"
        f" / {DAY},N,B1,trap,4,A,7",
        f"Date,Port,Boat,Gear,Effort,Species,Weight (kg) / {DAY},N,B1,trap,5,A,12 / ,,,,,B,3 / "
        ",,B2,trap,4,A,7",
        f"Date,Site,Gear,Days fished,Species,Weight (g) / {DAY},N,trap,5,A,12000 / {DAY},N,trap,5,B,3000"
        f" / {DAY},N,trap,4,A,7000",
        f"Date,Boat,Effort (h),A (kg),B (g) / {DAY},B1,5,12,3000 / {DAY},B1,4,7,",
    ],
)
def test_a_landing_survey_with_no_trip_numbers(read, text):
    found = read(text)
    assert found.rows("logbook", "effort", "species", "catch_kg") == [(4, "A", 7), (5, "A", 12), (5, "B", 3)]
    assert [row[1] for row in found.summed("logbook", "catch_kg", "trip")] == [15, 7]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        (
            "Linf (mm),K (per month),M (per day)",
            "312,0.08,0.004",
            {"linf_cm": 31.2, "growth_k": 0.96, "m": 1.461},
        ),
        (
            "L∞ (cm TL),K (yr⁻¹),M (/year),t0 (months)",
            "31,0.8,1.4,-6",
            {"linf_cm": 31, "growth_k": 0.8, "m": 1.4, "t0": -0.5, "length_type": "total"},
        ),
        (
            "Linf_mm_FL,K_per_month,Lm_mm,tmax_yr",
            "312,0.1,200,5",
            {"linf_cm": 31.2, "growth_k": 1.2, "l50_cm": 20, "max_age": 5},
        ),
        (
            "Loo (cm),k (1/yr),M/K,a,b",
            "31,0.8,1.5,0.01,3",
            {"linf_cm": 31, "m_k": 1.5, "m": None, "lw_a": 0.01, "lw_b": 3},
        ),
        ("L_inf_cm,K_yr,M (monthly)", "31,0.8,0.1", {"linf_cm": 31, "growth_k": 0.8, "m": 1.2}),
        (
            "linf_cm_cv,growth_k,m_cv",
            "0.1,0.8,0.3",
            {"linf_cm": None, "linf_cm_cv": 0.1, "m": None, "m_cv": 0.3},
        ),
        (
            "Linf (CV),Linf (cm),K (SE),K,linf_cm_cv (%)",
            "0.2,31,0.05,0.8,10",
            {"linf_cm": 31, "growth_k": 0.8, "linf_cm_cv": 0.1},
        ),
    ],
)
def test_life_history_headers(read, header, cells, expected):
    found = read(f"Species,{header} / A,{cells}")
    assert found.rows("life_history", *expected) == [tuple(expected.values())]


def test_a_row_that_explains_the_headers_is_passed_over(read):
    found = read("Species,Linf (cm),K / ,the length of old fish,how fast they get there / A,31,0.8")
    assert found.rows("life_history", "linf_cm", "growth_k") == [(31, 0.8)]


def test_gears_may_give_a_shape_alone(read):
    assert read("Gear,Shape / net,Dome-shaped / trawl,flat").rows("gears", "gear", "survey", "shape") == [
        ("net", None, "domed"),
        ("trawl", None, "flat"),
    ]


SYNTHESIS = """#V3.30
#_yr month fleet obs stderr
2018 7 2 1.5 0.2 #_ survey
-2019 7 2 9 0.2
-9999 1 1 1 1
3 #_N_LengthBins
 20 22 26
#_yr month fleet sex part Nsamp datavector(female-male)
 2018 7 1 3 0 40 0.25 0.25 0 0 0.25 0.25
-9999 0 0 0 0 0 0 0 0 0 0 0
"""


def test_the_data_file_of_stock_synthesis(tmp_path):
    found = sheets.read(write(tmp_path / "data.ss", SYNTHESIS), **A)
    assert found.rows("index", "index", "year", "value", "cv") == [("2", 2018, 1.5, 0.2)]
    assert bins(found) == [(20, 2, 10), (22, 4, 20), (26, 4, 10)]


def test_the_tables_of_stock_synthesis_as_csv(read):
    found = read("Yr,Seas,FltSvy,Gender,Part,Nsamp,f20,f22,f24,m20,m22,m24 / 2018,1,1,3,0,9,1,2,0,3,0,4", **A)
    assert bins(found) == [(20, 2, 4), (22, 2, 2), (24, 2, 4)]
    found = read("Yr,Seas,Fleet,Part,Nsamp,m45,m50,m55 / 2018,1,1,2,9,1,2,3 / 2018,1,1,1,9,7,7,7", **A)
    assert (bins(found), "discards" in found.said("warning")) == ([(45, 5, 1), (50, 5, 2), (55, 5, 3)], True)
    found = read("year,seas,index,obs,se_log / 2018,7,2,1.5,0.2", **A)
    assert found.rows("index", "index", "year", "value", "cv") == [("2", 2018, 1.5, 0.2)]


def test_a_kobo_workbook_and_an_odk_archive_join_their_repeats(tmp_path):
    kobo = write_workbook(
        tmp_path / "kobo.xlsx",
        survey=[["today", "trip/gear", "_id", "_index"], [DAY, "net", 71, 1], ["2022-03-15", "line", 72, 2]],
        fish=[
            ["fish/species", "fish/length_cm", "_index", "_parent_table_name", "_parent_index"],
            *(
                ["A", length, number, "survey", parent]
                for number, (length, parent) in enumerate([(21, 1), (22, 1), (30, 2)], 1)
            ),
        ],
    )
    with zipfile.ZipFile(odk := tmp_path / "odk.zip", "w") as archive:
        archive.writestr(
            "form.csv",
            f"SubmissionDate,trip-date,trip-gear,KEY\n2022-04-01,{DAY},net,u1\n2022-04-01,2022-03-15,line,u2\n",
        )
        archive.writestr(
            "form-fish.csv", "species,length_cm,PARENT_KEY,KEY\nA,21,u1,u1/1\nA,22,u1,u1/2\nA,30,u2,u2/1\n"
        )
    for path in (kobo, odk):
        expected = [(DAY, "net", 21, 1), (DAY, "net", 22, 1), ("2022-03-15", "line", 30, 1)]
        assert sheets.read(path).rows("lengths", "date", "gear", "length_cm", "count") == expected


def test_each_file_of_an_archive_has_its_own_conventions(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "offices.zip", "w") as archive:
        archive.writestr("../north.csv", "Species;Year;Catch (t)\nA;2018;1,5\n")
        archive.writestr("south/b.csv", 'Species,Year,Catch (t)\nB,2018,"1,500.5"\n')
        archive.writestr("README.txt", "From the two offices.\n")
    found = sheets.read(path)
    assert catches(found) == [("A", 2018, 1.5), ("B", 2018, 1500.5)]
    assert "sheet 'README.txt': This sheet was passed over" in found.said("warning")


@pytest.mark.parametrize(
    ("text", "options", "topic", "likely"),
    [
        ("Species,Year,Catch (boxes) / A,2018,3", {"columns": {"Catch (boxes)": "catch_t"}}, "unit", None),
        ("Species,Linf (cm),K (per season) / A,30,0.2", {}, "unit", None),
        (f"Species,Date,Length / A,{DAY},210", {}, "unit", {"length_unit": "mm"}),
        (f"Species,Date,FL (cm),TL (cm) / A,{DAY},20,22", {}, "rivals", {"columns": {"TL (cm)": "length"}}),
        (
            f"Species,Date,TL (cm),Ekor / A,{DAY},20,4 / A,{DAY},21,9",
            {},
            "count",
            {"columns": {"Ekor": "count"}},
        ),
        (
            f"Species,Date,TL (cm),Number / A,{DAY},20,1 / A,{DAY},21,2 / A,{DAY},22,3",
            {},
            "count",
            {"columns": {"Number": "serial"}},
        ),
        (f"Species,Date,TL (cm),Frequency / A,{DAY},20,33.3 / A,{DAY},21,66.7", {}, "sample_size", None),
        (
            f"Nombre,Date,TL (cm) / Mero rojo,{DAY},20 / Pargo,{DAY},21",
            {},
            "lacks",
            {"columns": {"Nombre": "stock"}},
        ),
        ("Species,Year,Catch (t) / A,2018,-9 / A,2019,3", {}, "missing", {"missing": ["-9"]}),
        (
            "Species,Year,Mouza,Catch (t) / A,2018,x,1 / A,2018,y,2",
            {},
            "parts",
            {"columns": {"Mouza": "detail"}},
        ),
        ("Species,Year,Fleet,Catch (t) / A,2018,net,1 / A,2018,Inshore total,5", {}, "totals", None),
        (
            "Species,District,2017,2018,2019 / A,x,1,2,5 / A,y,4,4,3 / A,Bangladesh,5,6,8",
            T,
            "totals",
            {"totals": "skip"},
        ),
        (f"Date,Species,Weight (kg) / {DAY},A,3", {}, "table", {"layout": "catch"}),
        ("Year,Hilsa (t),Poa (t) / 2018,1,2", {}, "table", {"layout": "species-catch"}),
    ],
)
def test_what_the_evidence_does_not_settle_is_asked(read, text, options, topic, likely):
    (question,) = read(text, **options).problems.questions
    assert (question.topic, question.likely_answer) == (topic, likely)


def test_a_stated_stock_or_gear_beats_a_column_that_only_stands_in(read):
    found = read(f"Code,Fleet,Date,TL (cm) / HIL,1,{DAY},21", values={"stock": "A", "gear": "net"})
    assert found.rows("lengths", "stock", "gear") == [("A", "net")]


def test_every_column_that_is_left_unused_is_named(read):
    found = read(f"Species,Date,TL (cm),Recorder,Girth (cm) / A,{DAY},21,me,9")
    assert "No method uses Recorder, Girth (cm)." in found.said("note")
    assert "It has no column 'Lenght'" in read(
        f"Species,Date,TL (cm) / A,{DAY},21", columns={"Lenght": "length"}
    ).said("warning")


@pytest.mark.parametrize(
    "text",
    [
        "Sector,Species,2018 (t),2019 (t) / Trawl,A,10,12 / Net,A,100,90 / Bag,A,5,26 / Artisanal,A,105,116",
        "Sector,Species,2018 (t) / Trawl,A,10 / Net,A,100 / Bag,A,5 / Artisanal (all),A,105",
        "Sector,Species,2018 (t),2019 (t) / Trawl,A,10,9 / Net,A,100,100 / Bag,A,5,5 / Both nets,A,105,105",
    ],
)
def test_a_short_subtotal_that_is_not_named_as_one_is_asked_about(read, text):
    (question,) = read(text).problems.questions
    assert "equals the total of Net, Bag" in question.text
    assert catches(read(text, totals="skip"))[0] == ("A", 2018, 115)
