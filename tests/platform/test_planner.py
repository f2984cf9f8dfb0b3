import tomllib

import pytest

from ilish import Config, LifeHistory, Registry, StockInputs, plan
from toys import Double, Total

A = StockInputs("A", {"catch": "1", "lengths": "1"})


def keys(stocks=(A,), text="", total=None):
    registry = Registry([Double(), total or Total()])
    tasks = plan(stocks, registry, Config(tomllib.loads(text), registry))
    return {(task.stock, task.method.name, task.scenario): task.key for task in tasks}


class NewTotal(Total):
    version = "2"


def test_a_task_follows_those_that_feed_it():
    assert list(keys()) == [("A", "total", "base"), ("A", "double", "base")]


@pytest.mark.parametrize(
    "change",
    [
        {"stocks": [StockInputs("A", {"catch": "2", "lengths": "1"})]},
        {"stocks": [StockInputs("A", A.fingerprints, LifeHistory(m=1))]},
        {"stocks": [StockInputs("A", A.fingerprints, members=("B",))]},
        {"text": "methods.total.scale = 2"},
        {"text": "seed = 1"},
        {"total": NewTotal()},
    ],
)
def test_any_input_changes_the_key_and_the_keys_downstream(change):
    assert not set(keys().values()) & set(keys(**change).values())


@pytest.mark.parametrize(
    "change",
    [
        {"stocks": [StockInputs("A", {"catch": "1", "lengths": "2"})]},
        {"stocks": [StockInputs("B", {"catch": "5"}), A]},
        {"text": "methods.total.scale = 1.0"},
        {"text": "stocks.B.total.scale = 2"},
        {"text": "schedule.nightly = '03:00'"},
    ],
)
def test_nothing_else_changes_a_key(change):
    assert keys().items() <= keys(**change).items()


def test_a_scenario_runs_only_what_it_changes_for_its_own_stocks():
    text = "scenarios.big = { stocks = ['A'], scale = 2 }\nscenarios.same.scale = 1"
    found = keys([A, StockInputs("B")], text)
    assert [slot for slot in found if slot[2] != "base"] == [("A", "total", "big"), ("A", "double", "big")]


def test_an_upstream_method_that_is_not_taken_does_not_change_the_key():
    class Aloof(Double):
        needs, uses = (), ("total",)

        def takes(self, settings):
            return ()

    registry = Registry([Aloof(), Total()])
    found = [plan([StockInputs("A", {"catch": mark})], registry, Config({}, registry)) for mark in "12"]
    assert [one.key == other.key for one, other in zip(*found, strict=True)] == [False, True]
