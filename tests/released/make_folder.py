"""Writes format-1.zip: a working folder of simulated data, with a backup in it, and what it should hold.

Run it with the release 25421e0 and its `tests` on the path. It is not run again for a later format, which
gets a zip of its own.
"""

import json
import shutil
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np

from ilish import Registry, jsonable
from ilish_plugins.cmsy import ilish_methods as cmsy
from ilish_plugins.cpue import Cpue
from ilish_services import ReadOptions, Workspace
from ilish_services.scheduler import Scheduler
from ilish_warehouse import csv_chunks
from toys import Double, Total

SETTINGS = """# Simulated data.
seed = 7
keep.backups = 3
schedule.inbox_seconds = 0.1
stocks.Shad = { scale = 0.01, life_history = { resilience = "medium" } }
scenarios.half = { stocks = ["Eel"], scale = 0.5 }
"""


def tables():
    rng = np.random.default_rng(1)
    catches = [f"Shad,{year},{100 + 10 * (year % 7)},true" for year in range(2001, 2021)]
    trips = [
        f"T{trip},{2018 + trip % 3}-06-15,V{trip % 5},net,north,2,Shad,{rng.lognormal(3, 0.3):.1f},true"
        for trip in range(60)
    ]
    return {
        "catch": ["stock,year,catch_t,simulated", *catches, "Eel,2001,10,true", "ইলিশ,2001,50,true"],
        "logbook": [
            "trip,date,vessel,gear,area,effort,species,catch_kg,simulated",
            *trips,
            "T99,2021-06-15,V1,net,north,1,Shad,76.54321,true",
        ],
        "lengths": [
            "stock,date,gear,length_cm,bin_cm,count,simulated",
            *(f"Shad,2020-06-15,net,{length},2,{40 - length},true" for length in range(20, 40, 2)),
        ],
        "life_history": ["stock,linf_cm,m_k,source,simulated", "Shad,45,1.5,simulated,true"],
        "gears": ["gear,survey,simulated", "net,false,true"],
        "correction": ["stock,year,catch_t,simulated", "Eel,2001,12,true"],
        "mistake": ["stock,year,catch_t,simulated", "Eel,2001,21,true"],
    }


def holdings(workspace):
    names = ("catch", "logbook", "lengths", "life_history", "gears")
    return jsonable(
        {
            "tables": {name: "".join(csv_chunks(workspace.export(name))) for name in names},
            "loads": workspace.loads().to_dicts(),
            "runs": [workspace.run(run) for run in workspace.runs()["run_id"]],
            "released": {item.stock: item.released for item in workspace.statuses() if item.released},
            "changes": workspace.changes(),
        }
    )


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch, "zipped")
    workspace = Workspace(folder / "home", Registry([Total(), Double(), Cpue(), *cmsy()]))
    workspace.home.config_path.write_text(SETTINGS)
    for name, lines in tables().items():
        (path := Path(scratch, f"{name}.csv")).write_text("\n".join(lines) + "\n", encoding="utf-8")
        assert workspace.load(path, accept_suspect=True).ok
    workspace.undo()
    workspace.home.mappings.save("office", ReadOptions(catch_unit="kg", values={"stock": "Eel"}))
    (workspace.home.inbox / "office").mkdir()
    (workspace.home.inbox / "office" / "eel.csv").write_text("year,catch,simulated\n2002,3000,true\n")
    workspace.assess(jobs=1)
    workspace.release("ইলিশ", "A simulated office", "Checked")
    with Scheduler(workspace, threading.Event()) as scheduler:
        assert scheduler.run_once() == []
    (folder / "expected.json").write_text(json.dumps(holdings(workspace)))
    shutil.rmtree(workspace.home.path / "logs")
    shutil.make_archive(sys.argv[1].removesuffix(".zip"), "zip", folder)
