import io

import polars as pl
import pytest

from helpers import CATCH, LENGTHS, LOGBOOK, counts, exported, messages, write
from ilish import TABLES, IlishError
from ilish_services import Workspace

SAMPLES = {
    "fleet": "area,gear,year,month,boats,fishing_days\nEast,net,2021,3,120,26\n",
    "activity": "area,gear,date,boats_seen,boats_out\nEast,net,2021-03-24,7,5\n",
    "catch": CATCH + "A,2001,10.5\nA,2002,\n",
    "index": "stock,index,year,value,cv\nA,trawl,2001,1.5,\nA,trawl,2002,0.00001,0.2\n",
    "lengths": LENGTHS + "A,2020-01-15,trawl,9,1,38\nA,2020-01-15,trawl,10,1,0.5\n",
    "length_weight": "stock,length_cm,weight_g\nA,9,30\nA,9,30\n",
    "logbook": LOGBOOK[:-1]
    + ",crew,port\nT1,2020-01-02,V1,net,north,3,A,8,4,007\nT2,2020-01-03,V1,net,,,B,0,,x\n",
    "hauls": "survey,haul,date,stratum,swept_km2,species,catch_kg\ns,1,2020-07-06,470,0.04,A,2\n",
    "strata": "survey,stratum,area_km2\ns,470,3169.2\n",
    "life_history": ",".join(TABLES["life_history"].names[:14])
    + '\nA,50,0.9,-0.1,,,,,,,,,Very low,"Book, p. 3"\n',
    "length_relations": "stock,from_type,to_type,a,b\nA,fork,total,-0.2,1.15\n",
    "priors": ",".join(TABLES["priors"].names[:15]) + "\nA,0.2,0.8,,,,,0.1,0.4,,1990,,,,relative\n",
    "species": "stock,code,english_name,family,local_name\nA,HIL,Hilsa,,ইলিশ\n",
    "studies": ",".join(TABLES["studies"].names[:17]) + ",study\nA b,50,0.9" + "," * 15 + "S1\n",
    "taxa": ",".join(TABLES["taxa"].names[:8]) + "\nA b,taxa,FishBase,7,,Aidae,,\n",
    "length_pairs": "stock,total_cm,fork_cm,standard_cm,carapace_cm\nA,17,,,4.1\n",
    "groups": "stock,member\nAll,A\n",
    "gears": "gear,survey\ntrawl,true\n",
}


@pytest.mark.parametrize("table", TABLES)
def test_every_table_loads_once_and_exports_as_it_came(workspace, load, table):
    text = SAMPLES[table]
    rows = text.count("\n") - 1
    assert exported(workspace, table).count("\n") == 1
    assert counts(load(text)) == (rows, 0, 0)
    assert counts(load(text)) == (0, rows, 0)
    assert counts(load(text.replace("\n", "\r\n"))) == (0, rows, 0)
    assert exported(workspace, table) == text


def test_every_bad_row_is_named_and_nothing_loads(workspace, load):
    report = load(
        LENGTHS
        + "A,2020-01-15,t,9,1,38\n\nA,2020-02-30,t,9,1,x\nA,2020-01-15,,9,0,-9\nA,2999-01-01,t,9,1,1\n"
    )
    found = [(item.file, item.row, item.column, item.value) for item in report.problems]
    assert found == [
        ("file1.csv", 4, "date", "2020-02-30"),
        ("file1.csv", 4, "count", "x"),
        ("file1.csv", 5, "gear", ""),
        ("file1.csv", 5, "bin_cm", "0"),
        ("file1.csv", 5, "count", "-9"),
        ("file1.csv", 6, "date", "2999-01-01"),
    ]
    assert counts(report) == (0, 0, 4)
    assert workspace.export("lengths").is_empty()
    assert workspace.loads().is_empty()


def test_two_values_for_one_year_are_refused(load):
    report = load(CATCH + "A,2001,1\nA,2002,2\nA,2001,3\n")
    assert "row 4" in messages(report, "error")
    assert "Row 2 has the same stock and year" in messages(report, "error")


def test_each_record_knows_its_load_file_and_row(workspace, load):
    load(CATCH + "A,2001,1\n")
    load("A title\n" + CATCH + "\nA,2002,2\n")
    with workspace.home.warehouse.connect() as db:
        found = db.sql(
            "SELECT year, file, source_row FROM catch JOIN loads USING (load_id) ORDER BY 1"
        ).fetchall()
    assert found == [(2001, "file1.csv", 2), (2002, "file2.csv", 4)]


def test_a_correction_supersedes_says_what_changed_and_overwrites_nothing(workspace, load):
    load(CATCH + "A,2001,1\nA,2002,2\n")
    report = load(CATCH + "A,2001,1\nA,2002,5\nA,2003,3\n")
    assert (*counts(report), report.superseded) == (2, 1, 0, 1)
    assert "row 3: It supersedes row 3 of load 1: catch_t 2.0 becomes 5.0" in messages(report, "warning")
    assert workspace.export("catch")["catch_t"].to_list() == [1, 5, 3]
    with workspace.home.warehouse.connect() as db:
        assert db.sql("SELECT catch_t FROM catch_records WHERE year = 2002 ORDER BY 1").fetchall() == [
            (2,),
            (5,),
        ]


def test_the_first_file_again_does_not_undo_its_correction(workspace, load):
    load(CATCH + "A,2001,1\n")
    load(CATCH + "A,2001,5\n")
    assert "Load 2 has since superseded" in messages(load(CATCH + "A,2001,1\n"), "warning")
    assert workspace.export("catch")["catch_t"].to_list() == [5]


def test_a_sample_in_other_bins_is_refused_unless_it_replaces_the_first(workspace, load):
    load(LENGTHS + "A,2020-01-15,t,10,1,3\nA,2020-01-15,t,11,1,4\n")
    wider = LENGTHS + "A,2020-01-15,t,10,2,7\n"
    assert "count twice" in messages(load(wider), "error")
    assert load(wider, replaces=1).outcome == "loaded"
    assert workspace.export("lengths")["count"].to_list() == [7]


def test_a_partly_corrected_sample_and_a_reused_trip_number_get_warnings(load):
    load(LENGTHS + "A,2020-01-15,t,10,1,3\nA,2020-01-15,t,320,1,1\n")
    assert "other rows in load 1" in messages(
        load(LENGTHS + "A,2020-01-15,t,10,1,3\nA,2020-01-15,t,32,1,1\n"), "warning"
    )
    load(LOGBOOK + "T1,2020-01-02,V1,net,n,3,A,8\n")
    report = load(LOGBOOK + "T1,2020-02-01,V1,net,n,3,A,8\n")
    assert "another date or vessel" in messages(report, "warning")


def test_equal_fish_all_count_but_not_again_from_an_overlapping_file(workspace, load):
    header = "stock,length_cm,weight_g\n"
    load(header + "A,9,30\nA,9,30\n")
    assert counts(load(header + "A,9,30\nA,8,20\n")) == (1, 1, 0)
    assert workspace.export("length_weight")["length_cm"].to_list() == [8, 9, 9]


def test_a_file_of_some_parameters_keeps_the_others(workspace, load):
    load("stock,linf_cm,m\nA,50,1\n")
    load("stock,lw_b,m\nA,3.1,\n")
    assert workspace.export("life_history").select("linf_cm", "lw_b", "m").rows() == [(50, 3.1, None)]


def test_impossible_life_history_is_flagged_with_both_values(load):
    assert "l50_cm = 50 is not below linf_cm = 45" in messages(
        load("stock,linf_cm,l50_cm\nA,45,50\n"), "warning"
    )


def test_a_new_stock_is_announced_with_its_near_match(load):
    load(CATCH + "Tenualosa ilisha,2001,1\n")
    report = load(CATCH + "Tenualosa ilsha,2001,1\nTenualosa ilisha,2002,1\nPampus,2001,1\n")
    assert report.new_stocks == ["Pampus", "Tenualosa ilsha"]
    assert messages(report, "warning").count("much like") == 1
    assert "'Tenualosa ilsha' is much like 'Tenualosa ilisha'" in messages(report, "warning")


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_folder_loads_its_tables_and_names_the_rest(workspace, tmp_path, dry_run):
    files = {
        "README.md": "# Data",
        "bad.csv": CATCH + "B,2001,1\nB,2002,x\n",
        "catch.csv": CATCH + "A,2001,3\n",
        "catch_again.csv": CATCH + "A,2001,3\nB,2001,1\n",
        "catch_by_area.csv": "stock,year,catch_t,area\nA,2001,1,sea\nA,2001,2,river\n",
        "life_history.csv": "stock,linf_cm\nA,50\n",
        "life_history_other.csv": "stock,linf_cm\nA,60\n",
        "notes.csv": "who,what\nme,this\n",
    }
    for name, text in files.items():
        write(tmp_path / "in" / name, text)
    report = workspace.load(tmp_path / "in", dry_run=dry_run)
    passed = [file.file for file in report.files if file.outcome == "passed_over"]
    assert passed == ["README.md", "catch_by_area.csv", "life_history_other.csv", "notes.csv"]
    assert [report.to_json()[name] for name in ("added", "unchanged", "rejected")] == [3, 1, 2]
    assert not report.ok
    assert workspace.export("catch")["catch_t"].to_list() == ([] if dry_run else [3, 1])
    assert workspace.export("life_history")["linf_cm"].to_list() == ([] if dry_run else [50])


def test_a_missing_path_loads_nothing(workspace, tmp_path):
    with pytest.raises(IlishError, match="no file or folder"):
        workspace.load(write(tmp_path / "a.csv", SAMPLES["catch"]), tmp_path / "absent.csv")
    assert workspace.export("catch").is_empty()


def test_text_stays_text_in_sql_and_in_an_export(workspace, load, tmp_path):
    names = ["'); DROP TABLE loads; --", "=1+1", "@SUM(A1)", "-x", "'t Zand", "{0}"]
    frame = pl.DataFrame({"stock": names, "year": 2001, "catch_t": 1, 'x"; --': "=cmd", "depth": -3})
    assert load(frame.write_csv()).outcome == "loaded"
    assert sorted(workspace.export("catch")["stock"]) == sorted(names)
    text = exported(workspace, "catch")
    cells = pl.read_csv(io.StringIO(text), infer_schema=False)
    assert not cells["stock"].str.contains("^[=+@-]").any()
    assert set(cells["x"]) == {"'=cmd"}
    other = Workspace(tmp_path / "other")
    other.load(write(tmp_path / "export.csv", text))
    assert exported(other, "catch") == text
