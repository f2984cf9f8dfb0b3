"""How often apportion's intervals hold the true catch of simulated species, with 70% of trips unsorted.

python benchmarks/apportion_coverage.py [GROUPS] [FIRST_SEED]
"""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from ilish_plugins.apportion import Apportion, ApportionSettings
from mixed_catches import mixed_catches

SORTED_YEARS = 10


def scores(seed, species, visits):
    """By species and year: whether each interval holds the truth, the error, and that of equal shares."""
    mixed = mixed_catches(seed, species, 30, SORTED_YEARS, visits)
    started = time.process_time()
    result = Apportion().fit(mixed.data, ApportionSettings(), seed)
    seconds = time.process_time() - started
    names, draws_t = result.model["apportioned"]["members"], result.draws["members_t"]
    whole_t = sum(mixed.true_t.values())
    gap = np.abs(draws_t.sum(axis=1) / whole_t - 1).max()
    kept = [place for place, name in enumerate(names) if name in mixed.true_t]
    true_t = np.array([mixed.true_t[names[place]] for place in kept])
    ends = np.quantile(draws_t[:, kept], [0.025, 0.1, 0.5, 0.9, 0.975], axis=0)
    held = [(low <= true_t) & (true_t <= high) for low, high in ((ends[1], ends[3]), (ends[0], ends[4]))]
    errors = [np.abs(np.log(guess / true_t)) for guess in (ends[2], whole_t / species)]
    return np.array([*held, *errors]), gap, seconds


if __name__ == "__main__":
    groups, first = (int(word) for word in [*sys.argv[1:], *["20", "1000"][len(sys.argv) - 1 :]])
    print("species site-days years      80%   95%  |ln error|  equal shares  worst sum  CPU s")
    for species, visits in ((2, 24), (5, 8), (5, 24), (20, 24)):
        each, gaps, seconds = zip(*(scores(first + n, species, visits) for n in range(groups)), strict=True)
        found = np.concatenate(each, axis=1)
        for name, own in (("sorted", found[..., -SORTED_YEARS:]), ("earlier", found[..., :-SORTED_YEARS])):
            held80, held95, error, guess = own.mean(axis=(1, 2))
            print(
                f"{species:7} {visits:9} {name:8} {held80:5.0%} {held95:5.0%} {error:11.2f} {guess:13.2f} "
                f"{max(gaps):10.0e} {np.median(seconds):6.2f}"
            )
