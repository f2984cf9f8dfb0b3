import pytest

from helpers import CATCH, LENGTHS, messages, write

SPECIES = (
    "stock,code,english_name,local_name,synonyms\n"
    "Tenualosa ilisha,HIL,Hilsa shad,Ilish; ইলিশ,Hilsa ilisha\n"
    "Johnius dussumieri,JOU,,Poa,\nOtolithes ruber,LKR,,Poa,\n"
)


def test_every_listed_name_gives_the_one_species_and_says_so(workspace, load):
    load(SPECIES)
    names = ["HIL", "hilsa shad", "ILISH", "ইলিশ", "Hilsa ilisha", "tenualosa Ilisha"]
    report = load(CATCH + "".join(f"{name},{year},1\n" for year, name in enumerate(names, 2001)))
    assert workspace.export("catch")["stock"].to_list() == ["Tenualosa ilisha"] * 6
    assert "'HIL' as Tenualosa ilisha" in messages(report, "note")


def test_one_year_under_two_names_is_not_counted_twice(workspace, load):
    load(SPECIES)
    assert "same stock and year" in messages(load(CATCH + "HIL,2001,1\nIlish,2001,1\n"), "error")
    load(CATCH + "HIL,2001,1\n")
    assert load(CATCH + "Ilish,2001,1\n").unchanged == 1


def test_a_name_of_two_species_is_refused(load):
    load(SPECIES)
    assert "could be Johnius dussumieri, Otolithes ruber" in messages(load(CATCH + "Poa,2001,1\n"), "error")


@pytest.mark.parametrize(("name", "match"), [("Tenualosa ilsha", "Tenualosa ilisha"), ("Illish", "Ilish")])
def test_a_near_miss_is_suggested_and_kept_apart(workspace, load, name, match):
    load(SPECIES)
    assert f"much like '{match}'" in messages(load(CATCH + f"{name},2001,1\n"), "warning")
    assert workspace.export("catch")["stock"].to_list() == [name]


def test_a_stock_loaded_before_the_species_table_keeps_its_name_until_it_is_replaced(workspace, load):
    load(CATCH + "HIL,2001,1\n")
    assert "'HIL' is now a name of Tenualosa ilisha" in messages(load(SPECIES), "warning")
    assert load(CATCH + "HIL,2001,1.0\n", dry_run=True).unchanged == 1
    load(CATCH + "HIL,2001,1\n", replaces=1)
    assert workspace.export("catch")["stock"].to_list() == ["Tenualosa ilisha"]


def test_a_folder_loads_its_names_first(workspace, tmp_path):
    files = {
        "a_lengths.csv": LENGTHS + "HIL,2020-01-15,ESBN,10,1,3\n",
        "groups.csv": "stock,member\nShads,Ilish\n",
        "gears.csv": "gear,survey,aliases\nset bag net,no,ESBN; behundi jal\n",
        "species.csv": SPECIES,
    }
    for name, text in files.items():
        write(tmp_path / "in" / name, text)
    assert workspace.load(tmp_path / "in").ok
    assert workspace.export("lengths").select("stock", "gear").rows() == [("Tenualosa ilisha", "set bag net")]
    assert workspace.export("groups").rows() == [("Shads", "Tenualosa ilisha")]
    assert workspace.assess(stocks=["ইলিশ"]).not_ready == 2
