# JABBA at its default chain lengths. The answer is the median MSY.

needs("JABBA", "R2jags", "posterior")
catch <- case_table("catch")[c("year", "catch_t")]
index <- case_table("index")
indices <- setting("indices", unique(index$index))

by_year <- function(column) {
  of <- function(name) with(index[index$index == name, ], get(column)[match(catch$year, year)])
  data.frame(year = catch$year, sapply(indices, of))
}

# JABBA reads the spread of r as a log sd, and those of k and psi as CVs.
log_sd <- function(cv) sqrt(log(1 + cv^2))
median_cv <- function(prior) {
  if (is.null(prior$low)) return(c(prior$median, prior$cv))
  c(sqrt(prior$low * prior$high), sqrt(exp((log(prior$high / prior$low) / 4)^2) - 1))
}
r <- median_cv(setting("r_prior"))
shapes <- c(schaefer = "Schaefer", fox = "Fox", pella = "Pella")

options <- Filter(length, list(
  catch = catch,
  cpue = by_year("value"),
  se = if (!all(is.na(index$cv))) by_year("cv"),
  model.type = shapes[[setting("shape", "schaefer")]],
  BmsyK = setting("bmsy_k"),
  r.prior = if (length(r)) c(r[1], log_sd(r[2])),
  K.prior = median_cv(setting("k_prior")),
  psi.prior = median_cv(setting("psi_prior")),
  igamma = unname(unlist(setting("proc_var_prior")[c("shape", "rate")])),
  add.catch.CV = setting("catch_cv", 0.1) > 0,
  catch.cv = setting("catch_cv"),
  fixed.obsE = setting("fixed_obs_sd"),
  sigma.est = setting("estimate_obs_sd"),
  verbose = FALSE
))

# JABBA returns shuffled draws, whose ESS would be that of independent ones. Keep the chains as JAGS gave them.
trace("jags", exit = quote(chains <<- returnValue()), where = asNamespace("R2jags"), print = FALSE)
seconds <- cpu_seconds(fit <- JABBA::fit_jabba(do.call(JABBA::build_jabba, options), verbose = FALSE))

last_year <- sprintf("%s[%d]", c("P", "BtoBmsy", "HtoHmsy"), nrow(catch))
draws <- chains$BUGSoutput$sims.array[, , c("r", "K", "psi", "sigma2", "MSY", last_year)]
report(named("JABBA"), seconds, median(fit$refpts_posterior$MSY), min_ess(draws))
