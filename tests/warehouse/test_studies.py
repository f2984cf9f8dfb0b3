"""Published studies and paired lengths. Every export here is made up."""

import io

import polars as pl
import pytest

from helpers import write
from ilish_warehouse import ReadOptions

GROWTH = """AutoCtr,StockCode,SpecCode,PopGrowthRef,Sex,Loo,K,to,Type,Auxim,M,Mquality,Lm,TypeLm,Locality,C_Code,GrowthEnviron
1,11,7,900,Female,50,0.5,-0.1,FL,within ellipse,0.9,NA,30,FL,"Off A, B",050,open waters
2,11,7,901,unsexed,55,0.4,NA,TL,doubtful,0.8,Yes,30,SL,Gulf,356,open waters
3,12,8,902,male,20,1.1,NA,NG,unchecked,NA,NA,NA,NA,Pond,50,captivity
"""  # noqa: E501
SHRIMP_GROWTH = "AutoCtr,StockCode,SpecCode,PopGrowthRef,Loo,K,Type\n1,99,7,900,5.5,1.6,CL\n"
SPECIES = "SpecCode,Genus,Species,FamCode,Length,LTypeMaxM\n7,Alpha,prima,3,60,FL\n8,Alpha,secunda,3,25,TL\n"


def said(report):
    return " ".join(map(str, report.problems))


def test_an_export_keeps_each_study_with_its_source_place_sex_and_type(workspace, load):
    assert load(GROWTH).added == 3
    rows = workspace.export("studies").sort("study")
    assert rows.select("linf_cm", "length_type", "sex", "country", "doubt").rows() == [
        (50, "fork", "female", "050", None),
        (55, "total", "both", "356", "doubtful"),
        (20, None, "male", "050", "captive"),
    ]
    assert rows.select("source", "locality", "t0").row(0) == ("FishBase ref. 900", "Off A, B", -0.1)
    # A doubtful M, and an L50 in another type than the row's, are not taken.
    assert rows.select("m", "l50_cm").rows()[:2] == [(0.9, 30), (None, None)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Speccode,Lm,LengthMatMin,LengthMatMin2,Type1\n7,31,20,50,FL", {"l50_cm": 31, "doubt": None}),
        ("Speccode,Lm,LengthMatMin,LengthMatMin2,Type1\n7,,20,25,FL", {"l50_cm": 22.5, "doubt": "doubtful"}),
        ("Speccode;Lm;LengthMatMin;LengthMatMin2;Type1;tm\n7;;20;25;FL;1,5", {"l50_cm": 22.5}),
        ("SpecCode,Type,a,b,EsQ\n7,FL,1.2e-02,3.1,yes", {"lw_a": 0.012, "lw_b": 3.1, "doubt": "doubtful"}),
        ("Speccode,Lmax,Type,tmax\n7,61,FL,9", {"max_length_cm": 61, "max_age": 9}),
        ("SpecCode,Length1,Length2,a,b,Type\n7,TL,FL,0.5,1.1,", {"length_type": "fork", "to_type": "total"}),
        ("Species,SpecCode,Loo,K,Type\nAlpha prima,7,50,0.5,TL", {"studied_species": "Alpha prima"}),
        ("Species,PopGrowthRef,Loo,K\nAlpha prima,900,50,0.5", {"studied_species": "Alpha prima"}),
    ],
)
def test_each_layout_is_read(workspace, load, text, expected):
    assert load(text).added == 1
    (row,) = workspace.export("studies").to_dicts()
    assert {name: row.get(name) for name in expected} == expected


def test_exports_make_no_stock_and_can_be_undone_and_exported(workspace, load, tmp_path):
    pl.read_csv(io.StringIO(GROWTH), null_values="NA").write_parquet(tmp_path / "popgrowth.parquet")
    (first,) = workspace.load(tmp_path / "popgrowth.parquet").files
    assert (first.added, load(SPECIES).added, load(GROWTH).unchanged) == (3, 2, 3)
    assert workspace.sql("FROM stocks").is_empty()
    for table, count in (("studies", 3), ("taxa", 2)):
        again = load(workspace.export(table).write_csv())
        assert (again.tables, again.added, again.unchanged) == ([table], 0, count)
    workspace.undo(load(SHRIMP_GROWTH).load_id)
    assert workspace.export("studies").height == 3


def test_a_later_release_corrects_a_study(workspace, load):
    load(GROWTH)
    assert load(GROWTH.replace("Female,50", "Female,52")).superseded == 1
    assert sorted(workspace.export("studies")["linf_cm"]) == [20, 52, 55]


def test_one_code_in_two_databases_stays_two_species(workspace, load):
    load(GROWTH)
    load(SHRIMP_GROWTH)
    rows = workspace.export("studies").filter(spec_code="7")
    assert sorted(rows.select("database", "linf_cm").rows()) == [
        ("FishBase", 50),
        ("FishBase", 55),
        ("SeaLifeBase", 5.5),
    ]


def test_codes_of_an_unknown_database_are_asked_about(workspace, load):
    text = "SpecCode,Loo,K,Type\n7,20,1.2,TL\n"
    assert "database=SeaLifeBase" in said(load(text))
    assert "Write one of" in said(load(text, options=ReadOptions(values={"database": "WoRMS"})))
    assert load(text, options=ReadOptions(values={"database": "sealifebase"})).added == 1
    assert workspace.export("studies")["database"].to_list() == ["SeaLifeBase"]


def test_impossible_cells_of_an_export_cost_only_themselves(workspace, load):
    report = load(
        "SpecCode,Loo,K,Lm,Type\n7,50,-1,,FL\n7,50,0.5,70,FL\n7,big,0,,FL\n,40,0.5,,FL\n8,20,1,9,TL\n"
    )
    assert (report.outcome, report.added) == ("loaded", 3)
    for reason in ("outside 0.001", "not below the row's Linf", "not a number", "names no species"):
        assert reason in said(report)
    assert workspace.export("studies").select(pl.col("growth_k", "l50_cm").count()).row(0) == (2, 1)


def test_the_databases_other_tables_are_passed_over(workspace, tmp_path):
    write(
        tmp_path / "all" / "faocatch.csv",
        "Species,Year,Catch,Entered,DateEntered,Modified\nA b,2000,5,1,,2\n",
    )
    (report,) = workspace.load(tmp_path / "all").files
    assert report.outcome == "passed_over"
    assert "only these are read" in said(report)


TYPED = "stock,linf_cm,growth_k,length_type,sex,locality,fishbase_ref\n"
TYPED += "Alpha prima,50,0.5,TL,unsexed,Bay,1\nAlpha prima,51,0.6,TL,unsexed,Bay,1\n"


def test_several_rows_for_a_species_with_their_places_are_studies(workspace, load):
    assert load(TYPED, options=ReadOptions(values={"country": "Bangladesh"})).tables == ["studies"]
    rows = workspace.export("studies").select("linf_cm", "sex", "country", "source").rows()
    assert rows == [(linf_cm, "both", "Bangladesh", "FishBase ref. 1") for linf_cm in (50, 51)]


def test_one_row_for_a_stock_is_still_its_life_history_unless_told(load):
    text = "stock,linf_cm,locality\nAlpha prima,50,Bay\n"
    assert load(text).tables == ["life_history"]
    assert load(text + "\n", options=ReadOptions(layout="studies")).tables == ["studies"]


def test_a_typed_study_is_corrected_by_its_source_and_never_without_one(workspace, load):
    load("studied_species,linf_cm,source\nAlpha prima,500,Roy 2020\nAlpha prima,40,\n")
    load("studied_species,linf_cm,source\nAlpha prima,50,Roy 2020\nAlpha prima,45,\n")
    assert sorted(workspace.export("studies")["linf_cm"]) == [40, 45, 50]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("studied_species,linf_cm,l50_cm\nA b,30,35", "not below the row's Linf"),
        ("studied_species,linf_cm\nA b,-3", "above zero"),
        ("studied_species,linf_cm\n,30", "Name the species"),
        ("studied_species,linf_cm,source\nA b,,Roy", "has no value"),
        ("studied_species,linf_cm,length_type\nA b,30,totl", "Write one of"),
        ("studied_species,source\nA b,Roy", "and one of linf_cm"),
        ("stock,carapace_cm,total_cm\nA b,40,17", "above the animal's total_cm"),
        ("stock,carapace_cm,total_cm\nA b,4,", "needs two lengths"),
    ],
)
def test_an_impossible_typed_row_is_refused_with_its_reason(load, text, reason):
    report = load(text)
    assert report.outcome == "rejected"
    assert reason in said(report)


def test_pairs_come_in_either_unit_and_equal_animals_both_count(workspace, load):
    assert load("Species,Carapace length (mm),TL (cm)\nA b,41,17\nA b,41,17\n").added == 2
    assert workspace.export("length_pairs").select("carapace_cm", "total_cm").rows() == [(4.1, 17)] * 2
    assert load(workspace.export("length_pairs").write_csv()).unchanged == 2


def test_dated_animals_are_a_sample_and_not_pairs(load):
    assert load("stock,carapace_cm,total_cm,remarks\nA b,4,17,torn\n").tables == ["length_pairs"]
    assert "length_pairs" not in load("stock,carapace_cm,total_cm,date\nA b,4,17,2020-01-05\n").tables


def test_a_row_of_totals_is_no_species(load):
    assert load("studied_species,linf_cm\nA b,30\nA c,40\nTotal,70\n").added == 2
