# BSM's MCMC. The script runs CMSY first, which is not timed. The answer is MSY.

source(beside_driver("cmsy_script.R"))
script <- run_script(case_table("index"))
draws <- script$jags_outputs$BUGSoutput$sims.array
checked <- draws[, , intersect(c("r", "k", "q", sprintf("P[%d]", script$nyr)), dimnames(draws)[[3]])]
report(script_name, script$mcmc_seconds, 1000 * script$MSY.jags, min_ess(checked))
