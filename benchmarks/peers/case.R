# What the drivers share. benchmarks/peers.py calls: Rscript case.R DRIVER CASE_FOLDER SETTINGS_JSON OUTPUT_JSON
# A driver ends with report(). Nothing is written if its tool is not installed.

arguments <- commandArgs(trailingOnly = TRUE)

# A package that is installed but does not load is an error. Loading here also keeps that out of the times.
needs <- function(...) {
  if (!all(c(...) %in% .packages(all.available = TRUE))) quit(status = 0)
  invisible(lapply(c(...), loadNamespace))
}

needs("jsonlite")
given <- jsonlite::fromJSON(arguments[3])

# Names are matched whole, where `$` would take m_k for m.
chosen <- function(section, name, default = NULL) {
  value <- given[[section]][[name]]
  if (is.null(value)) default else value
}
setting <- function(...) chosen("settings", ...)
life <- function(...) chosen("life_history", ...)

case_table <- function(name) read.csv(file.path(arguments[2], paste0(name, ".csv")))
beside_driver <- function(name) file.path(dirname(arguments[1]), name)
named <- function(package) paste(package, packageDescription(package)$Version)

# The CPU time of this process alone, so drivers keep every chain and loop in it.
cpu_seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])

# `draws` is shaped (iterations, chains, quantities).
min_ess <- function(draws) min(apply(draws, 3, posterior::ess_bulk), na.rm = TRUE)

report <- function(tool, seconds, answer, ess = NA) {
  found <- list(source = tool, seconds = seconds, answer = unname(answer), ess = ess)
  jsonlite::write_json(found, arguments[4], auto_unbox = TRUE, digits = NA, na = "null")
}

set.seed(1)
pdf(NULL)
source(arguments[1])
