import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import CATCH, write
from ilish import TABLES, IlishError
from ilish_services import Workspace
from ilish_warehouse import StockReader, read_catalogue

FILES = st.dictionaries(st.integers(2001, 2003), st.integers(1, 2), min_size=1)
STEPS = st.lists(
    st.tuples(st.sampled_from(["load", "load", "undo", "replace"]), FILES, st.integers(0, 9)),
    min_size=3,
    max_size=7,
)


def catches(workspace):
    return workspace.export("catch").select("year", "catch_t").rows()


@settings(max_examples=12)
@given(STEPS)
def test_the_latest_standing_load_gives_each_year_its_one_value_then_and_ever_after(tmp_path_factory, steps):
    folder = tmp_path_factory.mktemp("undo")
    workspace, standing, replaced, past = Workspace(folder), {}, {}, []
    for event, (action, values, pick) in enumerate(steps, 1):
        target = sorted(standing)[pick % len(standing)] if standing and action != "load" else None
        if target and action == "undo":
            workspace.undo(target)
            del standing[target]
            standing |= replaced.get(target, {})
        else:
            rows = "".join(f"A,{year},{value}\n" for year, value in values.items())
            workspace.load(write(folder / "in.csv", CATCH + rows + "\n" * event), replaces=target)
            replaced[event] = {target: standing.pop(target)} if target else {}
            standing[event] = values
        expected = dict(itertools.chain.from_iterable(standing[load].items() for load in sorted(standing)))
        assert catches(workspace) == sorted(expected.items())
        with workspace.home.warehouse.connect() as db:
            past.append((read_catalogue(db), sorted(expected.items())))
    with workspace.home.warehouse.connect() as db:
        for catalogue, expected in past:
            for tables in (
                StockReader(catalogue.as_of)
                .read(db, [stock.inputs for stock in catalogue.stocks.values()], TABLES)
                .values()
            ):
                assert tables.select(["catch"])["catch"].select("year", "catch_t").rows() == expected


def test_undo_reports_what_it_did_and_cannot_be_repeated(workspace, load):
    load(CATCH + "A,2001,1\nA,2002,2\n")
    load(CATCH + "A,2001,1\nA,2002,5\nB,2002,5\n")
    done = workspace.undo()
    assert (done.load_id, done.removed, done.restored, done.stocks) == (2, 2, 1, ["A", "B"])
    assert [status.stock for status in workspace.statuses()] == ["A"]
    assert workspace.loads()["stands"].to_list() == [True, False, False]
    with pytest.raises(IlishError, match="no standing load 2"):
        workspace.undo(2)
    assert load(CATCH + "A,2001,1\nA,2002,5\nB,2002,5\n").added == 2
