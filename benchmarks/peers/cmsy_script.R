# CMSY and BSM are one script, not a package. CMSY_SCRIPT names it, and this runs it on the case.

needs("R2jags", "foreach", "doParallel", "gplots", "posterior")
script_path <- Sys.getenv("CMSY_SCRIPT")
if (script_path == "") quit(status = 0)
script_name <- tools::file_path_sans_ext(basename(script_path))

write_inputs <- function(index) {
  catch <- case_table("catch")
  abundance <- if (is.null(index)) NA else index$value[match(catch$year, index$year)]
  write.csv(data.frame(Stock = "case", yr = catch$year, ct = catch$catch_t, bt = abundance), "catch.csv")
  stock <- data.frame(
    Stock = "case", StartYear = min(catch$year), EndYear = max(catch$year), force.cmsy = FALSE,
    Resilience = c(high = "High", medium = "Medium", low = "Low", very_low = "Very low")[[life("resilience", "medium")]],
    btype = if (is.null(index)) "None" else if (setting("index_type", "") == "absolute") "biomass" else "CPUE",
    int.yr = setting("mid_year", NA)
  )
  pairs <- list(
    r_range = c("r.low", "r.hi"), start_b_k = c("stb.low", "stb.hi"), mid_b_k = c("intb.low", "intb.hi"),
    end_b_k = c("endb.low", "endb.hi"), q_years = c("q.start", "q.end")
  )
  for (name in names(pairs)) stock[pairs[[name]]] <- as.list(setting(name, c(NA, NA)))
  write.csv(stock, "stock.csv")
}

# Returns the script's variables. Its loops and chains run in this process, where their CPU time can be read.
run_script <- function(index = NULL) {
  write_inputs(index)
  nothing <- function(...) NULL
  in_process <- list2env(list(
    makeCluster = nothing, stopCluster = nothing, stopImplicitCluster = nothing,
    registerDoParallel = function(...) foreach::registerDoSEQ(),
    jags.parallel = function(data, ...) {
      script$mcmc_seconds <- cpu_seconds(fit <- R2jags::jags(mget(data, script), ..., progress.bar = "none"))
      fit
    }
  ))
  script <- new.env(parent = in_process)
  ours <- list(
    catch_file = "catch.csv", id_file = "stock.csv", stocks = "case",
    mgraphs = FALSE, save.plots = FALSE, write.output = FALSE
  )
  for (step in parse(script_path)) {
    list2env(ours, script) # in place of the settings that users edit at its top
    eval(step, script)
  }
  script
}
