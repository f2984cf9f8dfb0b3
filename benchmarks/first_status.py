"""Times the demo from a fresh install, for this checkout or any other.

    python benchmarks/first_status.py                      # this checkout's demo
    python benchmarks/first_status.py . ../release --same  # both, on the same files and methods

Each checkout starts with an empty cache of kernels, in a new folder. CPU is that of the whole process tree.
Compiling is the CPU time that numba spends inside its compiler, over all processes. Times to a status
count from the command's start, as a visitor to the dashboard would see them.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path
from typing import NamedTuple

ROOTS = ("platform", "plugins", "warehouse", "services")
# Every process of the tree loads this. It shows only the chosen plugins, and notes each compilation.
SITE = """
import importlib.metadata as metadata, importlib.util, os, sys, time

def entry_points(self, found=metadata.Distribution.entry_points.fget):
    own = [point for point in found(self) if point.group == "ilish"]
    chosen = [metadata.EntryPoint(name, module, "ilish") for name, module in {plugins}.items()] if own else []
    return metadata.EntryPoints([*(point for point in found(self) if point not in own), *chosen])

metadata.Distribution.entry_points = property(entry_points)

class Watch:
    def find_spec(self, name, path, target=None):
        if name == "ilish.compiled":
            sys.meta_path.remove(self)
            from numba.core import event

            class Timer(event.Listener):
                starts = []

                def on_start(self, _):
                    self.starts.append(time.process_time())

                def on_end(self, _):
                    spent = time.process_time() - self.starts.pop()
                    if not self.starts:
                        with open({log!r}, "a") as log:
                            print(spent, file=log)

            event.register("numba:compile", Timer())

sys.meta_path.insert(0, Watch())
"""


class Times(NamedTuple):
    stocks: int
    answered: int
    first_status_s: float
    all_answered_s: float
    wall_s: float
    cpu_s: float
    compile_cpu_s: float


def plugins_of(checkout: Path) -> dict[str, str]:
    project = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return dict(project["entry-points"]["ilish"])


def environment(checkout: Path, plugins: dict[str, str], scratch: Path) -> dict[str, str]:
    log = scratch / "compiling.txt"
    log.touch()
    (scratch / "sitecustomize.py").write_text(SITE.format(plugins=plugins, log=str(log)), encoding="utf-8")
    path = os.pathsep.join(map(str, [scratch, *(checkout / root for root in ROOTS)]))
    return {**os.environ, "PYTHONPATH": path, "NUMBA_CACHE_DIR": str(scratch / "kernels")}


def tree_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ilish(*arguments: object) -> list[str]:
    return [sys.executable, "-P", "-m", "ilish_services", *map(str, arguments)]


def measure(commands: list[list[str]], env: dict[str, str], scratch: Path) -> Times:
    index, seen = scratch / "home" / "snapshot" / "index.json", 0
    answered_s: dict[str, float] = {}
    stocks: list[dict[str, str]] = []
    cpu_s, started = tree_cpu_s(), time.monotonic()
    for command in commands:
        with subprocess.Popen(command, env=env, stdout=sys.stderr) as child:
            ended = False
            while not ended:
                time.sleep(0.1)
                ended = child.poll() is not None
                if index.exists() and seen != (seen := index.stat().st_mtime_ns):
                    stocks = json.loads(index.read_bytes())["stocks"]
                    for row in stocks:
                        if row["status"] != "unknown":
                            answered_s.setdefault(row["stock"], time.monotonic() - started)
        if child.returncode:
            sys.exit(f"{' '.join(command[4:])} ended with code {child.returncode}.")
    compiling = sum(map(float, (scratch / "compiling.txt").read_text(encoding="utf-8").split()))
    moments = list(answered_s.values()) or [float("nan")]
    wall_s = time.monotonic() - started
    return Times(
        len(stocks), len(answered_s), min(moments), max(moments), wall_s, tree_cpu_s() - cpu_s, compiling
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("checkouts", nargs="*", type=Path, default=[Path(__file__).parents[1]])
    parser.add_argument("--same", action="store_true", help="load the last one's files, and use its methods")
    parser.add_argument("--species", type=int, help="simulate only so many")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder for the working folders")
    arguments = parser.parse_args()
    checkouts = [checkout.resolve() for checkout in arguments.checkouts]
    size = ["--species", arguments.species] * bool(arguments.species)
    with tempfile.TemporaryDirectory() as temporary:
        files, found = Path(temporary, "files"), []
        if arguments.same:
            env = environment(checkouts[-1], plugins_of(checkouts[-1]), Path(temporary))
            subprocess.run(
                ilish("demo", "--files-only", files, *size), env=env, check=True, stdout=sys.stderr
            )
        for number, checkout in enumerate(checkouts):
            scratch = (arguments.keep or Path(temporary)).resolve() / str(number)
            (home := scratch / "home").mkdir(parents=True)
            plugins, commands = plugins_of(checkout), [ilish("demo", "--no-serve", "--home", home, *size)]
            if arguments.same:
                shared = {*plugins_of(checkouts[-1]), "bsm"}  # which was once a part of cmsy
                plugins = {name: module for name, module in plugins.items() if name in shared}
                (home / "ilish.toml").write_bytes((files / "ilish.toml").read_bytes())
                commands = [ilish("load", files, "--home", home), ilish("assess", "--home", home)]
            found.append(measure(commands, environment(checkout, plugins, scratch), scratch))
    print(f"{'':<16}", *(f"{checkout.name:>12}" for checkout in checkouts), f"{'first/last':>12}")
    for name, values in zip(Times._fields, zip(*found, strict=True), strict=True):
        print(
            f"{name:<16}", *(f"{value:>12.1f}" for value in values), f"{values[0] / (values[-1] or 1):>12.2f}"
        )


if __name__ == "__main__":
    main()
