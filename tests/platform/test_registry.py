import pytest

from helpers import install_entry_point, write
from ilish import IlishError, Registry
from toys import Double, Total


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ({"name": "Bad Name"}, "lower-case"),
        ({"name": "total"}, "is taken"),
        ({"version": 1}, "must be a string"),
        ({"settings": dict}, "subclass of ilish.Settings"),
        ({"tables": ("lenghts",)}, "Did you mean 'lengths'"),
        ({"tables": "catch"}, "tuple of names"),
        ({"evidence": "lengths"}, "Did you mean 'length'"),
        ({"needs": ("double",)}, "wait for each other"),
    ],
)
def test_a_method_that_breaks_the_contract_is_left_out_with_its_fault(attributes, words):
    registry = Registry([Total(), type("Faulty", (Double,), attributes)()])
    assert list(registry) == ["total"]
    assert words in registry.problems[0]


def test_a_plugin_that_fails_to_import_costs_only_itself(tmp_path, monkeypatch):
    write(tmp_path / "broken_plugin.py", "import a_package_that_is_absent")
    install_entry_point(tmp_path, "broken", "broken_plugin")
    install_entry_point(tmp_path, "toys", "toys")
    monkeypatch.syspath_prepend(tmp_path)
    registry = Registry.installed()
    assert {"blicc", "total", "double"} <= set(registry)
    (problem,) = (text for text in registry.problems if "plugin broken " in text)
    assert "a_package_that_is_absent" in problem


def test_an_unknown_method_gets_a_suggestion():
    with pytest.raises(IlishError, match="Did you mean 'total'"):
        Registry([Total()]).require("totl")
