# fishblicc's sampler at its defaults, or its posterior mode. The answer is SPR: the median, or that at the mode.

needs("fishblicc", "posterior")
rows <- case_table("lengths")
gears <- setting("gears")
width <- rows$bin_cm[1]
limits <- setting("length_range_cm")
edges <- seq(limits[1], limits[2] - width, by = width)
bin <- factor(round((rows$length_cm - limits[1]) / width) + 1, seq_along(edges))
counts <- tapply(rows$count, list(bin, rows$gear), sum, default = 0)
curves <- c(logistic = "logistic", normal = "normal", flat_top_normal = "ssnormal", double_normal = "dsnormal")

options <- Filter(length, list(
  LLB = edges,
  fq = lapply(names(gears), function(gear) unname(counts[, gear])),
  Linf = c(life("linf_cm"), setting("linf_sd_cm")),
  sel_fun = unname(curves[sapply(gears, `[[`, "selectivity")]),
  gear_names = names(gears),
  Catch = unname(unlist(lapply(gears, `[[`, "catch_share"))),
  Mk = life("m_k", life("m") / life("growth_k")),
  ref_length = setting("m_ref_length_cm"),
  a = life("lw_a"), b = life("lw_b"), L50 = life("l50_cm"), L95 = life("l95_cm")
))
prepared <- function() do.call(fishblicc::blicc_dat, options)

if (setting("fit", "mcmc") == "mpd") {
  seconds <- cpu_seconds(fit <- fishblicc::blicc_mpd(prepared()))
  report(named("fishblicc"), seconds, fit$mpd[fit$par == "SPR[1]"])
} else {
  seconds <- cpu_seconds(fit <- fishblicc::blicc_fit(prepared(), cores = 1, refresh = 0))
  draws <- as.array(fit, pars = c("SPR", "Fk", "Mk", "Linf", "Galpha", "NB_phi"))
  report(named("fishblicc"), seconds, median(draws[, , 1]), min_ess(draws))
}
