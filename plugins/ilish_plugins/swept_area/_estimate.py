"""The stratified estimate of biomass (Sparre and Venema 1998, chapter 13)."""

import polars as pl


def by_stratum(hauls: pl.DataFrame) -> pl.DataFrame:
    """Biomass A m and its variance A² s² / n, which is null for a single haul."""
    density, area = pl.col("density_t_km2"), pl.col("area_km2").first()
    return (
        hauls.group_by("year", "stratum")
        .agg(
            hauls=pl.len(),
            density_t_km2=density.mean(),
            biomass_t=area * density.mean(),
            variance_t2=area**2 * density.var() / pl.len(),
            largest_haul_t=area * density.max() / pl.len(),
        )
        .sort("year", "stratum")
    )


def by_year(strata: pl.DataFrame) -> pl.DataFrame:
    """A stratum with one haul takes the others' mean variance. `log_se` is the standard error of the log."""
    biomass_t = pl.col("biomass_t")
    return (
        strata.group_by("year", maintain_order=True)
        .agg(
            biomass_t.sum(),
            pl.col("hauls").sum(),
            pl.col("largest_haul_t").max(),
            sd_t=(pl.col("variance_t2").mean() * pl.len()).sqrt(),
            lone_strata=(pl.col("hauls") == 1).sum(),
        )
        .with_columns(cv=pl.when(biomass_t > 0).then(pl.col("sd_t") / biomass_t))
        .with_columns(log_se=(pl.col("cv") ** 2).log1p().sqrt())
    )
