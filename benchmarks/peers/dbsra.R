# fishmethods' dbsra, and its dlproj if the case projects. The answer is the median MSY.

needs("fishmethods")
catch <- case_table("catch")

# fishmethods reads a lognormal's `mean` as the mean of the log.
prior <- function(name) {
  ours <- setting(name)
  limits <- list(low = ours$low, up = ours$high)
  switch(ours$dist,
    fixed = list(dist = "none", mean = ours$value),
    uniform = c(limits, dist = "unif"),
    beta = c(limits, dist = "beta", mean = ours$mean, sd = ours$sd),
    lognormal = c(limits, dist = "lnorm", mean = log(ours$median), sd = ours$sd_log)
  )
}

seconds <- cpu_seconds({
  fit <- fishmethods::dbsra(
    catch$year, catch$catch_t,
    agemat = life("age_maturity"),
    k = list(low = setting("k_low_t"), up = setting("k_high_t"), tol = 0.01, permax = 1000),
    b1k = prior("start_depletion_prior"),
    btk = c(prior("depletion_prior"), refyr = setting("depletion_year")),
    fmsym = prior("fmsy_m_prior"), bmsyk = prior("bmsy_k_prior"), M = prior("m_prior"),
    nsims = setting("draws"), grout = 0
  )
  if (setting("projection_years", 0) > 0) {
    fishmethods::dlproj(fit, setting("projection_years"), 2, setting("projection_catch_t"), grout = 0)
  }
})
report(named("fishmethods"), seconds, fit$Estimates["MSY", "Median (ll=1)"])
