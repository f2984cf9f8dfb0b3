"""Compiles the hot kernels afresh, and counts the innermost loops whose arithmetic is SIMD.

Run it from the checkout: python benchmarks/peers/simd.py

Numba cannot show the assembly of a cached kernel, so this takes as long as a first start. It reads
x86-64 only.
"""

import os
import platform
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from importlib import import_module

HOT = {
    "sampler": "ilish.inference._nuts:run_chain",
    "blicc": "ilish_plugins.blicc._kernel.density:log_posterior",
    "jabba, bsm": "ilish.production._kernel.density:log_density",
    "dbsra": "ilish_plugins.dbsra._kernel:run",
    "cmsy": "ilish_plugins.cmsy._kernel:advance",
    "elefan": "ilish_plugins.elefan._kernel:climb",
}
WIDE_ARITHMETIC = re.compile(r"\bv(add|sub|mul|div|sqrt|fn?m(add|sub)\d+)pd\b.*%[yz]mm")
WIDE_EXP = re.compile(r"\bvpsllq\s+\$52,.*%[yz]mm")  # how vector_exp builds its power of two
LIBRARY_CALL = re.compile(r"\$_?(exp|log|log1p|pow|sin|cos|lgamma)\b")


def innermost_loops(assembly: str) -> Iterator[str]:
    """The text from each label to a jump back to it, where that holds no other such stretch."""
    labels: dict[str, int] = {}
    last_end = 0
    for found in re.finditer(r"^(\.LBB\w+):|^\s+j\w+\s+(\.LBB\w+)", assembly, re.MULTILINE):
        if found[1]:
            labels[found[1]] = found.end()
        elif labels.get(found[2], -1) >= last_end:
            last_end = found.end()
            yield assembly[labels[found[2]] : last_end]


def line(label: str, assembly: str) -> str:
    wide = [loop for loop in innermost_loops(assembly) if WIDE_ARITHMETIC.search(loop)]
    with_exp = sum(bool(WIDE_EXP.search(loop)) for loop in wide)
    longest = max((len(WIDE_ARITHMETIC.findall(loop)) for loop in wide), default=0)
    calls = ", ".join(
        f"{name} {count}" for name, count in sorted(Counter(LIBRARY_CALL.findall(assembly)).items())
    )
    return f"{label:<12}{len(wide):>12}{with_exp:>12}{longest:>24}  {calls or 'none'}"


def main() -> None:
    if platform.machine() != "x86_64":
        sys.exit(f"This reads x86-64 assembly, not {platform.machine()}.")
    print(
        f"{'kernel':<12}{'SIMD loops':>12}{'with exp':>12}{'most SIMD operations':>24}  scalar library calls"
    )
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NUMBA_CACHE_DIR"] = scratch  # before numba loads
        for label, address in HOT.items():
            module, name = address.split(":")
            (assembly,) = getattr(import_module(module), name).inspect_asm().values()
            print(line(label, assembly), flush=True)


if __name__ == "__main__":
    main()
