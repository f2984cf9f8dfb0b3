"""How often raising's intervals hold the true catch of simulated landing surveys.

python benchmarks/raising.py [SURVEYS] [SEED]
"""

import sys
from pathlib import Path

import polars as pl

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from landing_surveys import Design, scores

DESIGNS = {
    "3-5 days in each cell": Design(),
    "1-2 days in each cell": Design(days=(1, 2)),
    "1 day in each cell": Design(days=(1, 1)),
    "25% of cells unsampled": Design(lost_cells=0.25),
    "3 months a year unsampled": Design(lost_months=3),
    "1 area of 4 never sampled": Design(areas=4, lost_areas=1),
    "caught on 1% of trips": Design(encounters=0.01),
    "one area and month, 3 days": Design(days=(3, 3), areas=1, years=1, months=1),
}


def main(surveys: int = 200, seed: int = 0) -> None:
    print("| Survey | Years | Borrowed | Median CV | Estimate / truth | 80% holds | 95% holds |")
    print("| --- " * 7 + "|")
    truth = pl.col("truth")
    for number, (name, design) in enumerate(DESIGNS.items()):
        figures = scores(design, surveys, [seed, number]).select(
            years=pl.len(),
            borrowed=pl.col("imputed_share").mean(),
            cv=pl.col("cv").median(),
            ratio=(pl.col("estimate") / truth).mean(),
            most=truth.is_between(pl.col("q10"), pl.col("q90")).mean(),
            nearly_all=truth.is_between(pl.col("q025"), pl.col("q975")).mean(),
        )
        print("| {} | {} | {:.0%} | {:.2f} | {:.2f} | {:.0%} | {:.0%} |".format(name, *figures.row(0)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
