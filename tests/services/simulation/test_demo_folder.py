"""The two kinds of demo count the same catch, so they must never meet in one folder."""

import pytest

from ilish import IlishError
from ilish_services import Workspace
from ilish_services.demo._folder import prepare_demo, write_demo

SPECIES = 3


def test_the_poor_files_load_whole_and_the_rich_cannot_join_them(tmp_path):
    workspace = Workspace(tmp_path)
    report = prepare_demo(workspace, species=SPECIES)
    assert {problem.severity for file in report.files for problem in file.problems} == {"note"}
    assert set(workspace.export("catch")["stock"]) == {"Tenualosa ilisha", "Harpadon nehereus", "Shrimp"}
    with pytest.raises(IlishError, match="another simulated fishery"):
        prepare_demo(workspace, species=SPECIES, rich=True)


def test_a_rich_folder_stays_rich(tmp_path):
    workspace = Workspace(tmp_path)
    prepare_demo(workspace, species=SPECIES, rich=True)
    # As the first release wrote it.
    assert (tmp_path / "simulated" / "recipe.txt").read_text() == "seed 0, species 3\n"
    catch = workspace.export("catch")
    assert prepare_demo(workspace, species=SPECIES).ok
    assert workspace.export("catch").equals(catch)
    assert workspace.export("fleet").is_empty()


def test_loading_the_written_folder_leaves_out_the_truth_and_keeps_the_demo_away(tmp_path):
    write_demo(tmp_path / "files", species=SPECIES)
    workspace = Workspace(tmp_path / "home")
    assert workspace.load(tmp_path / "files").ok
    assert "Penaeus monodon" not in workspace.export("catch")["stock"]
    assert set(workspace.export("index")["stock"]) == {"Harpadon nehereus"}
    with pytest.raises(IlishError, match="another simulated fishery"):
        prepare_demo(workspace, species=SPECIES, rich=True)
