# TropFishR's genetic algorithm at its default size, or one score if every range is a point. The answer is rn.

needs("TropFishR")
rows <- case_table("lengths")
width <- setting("bin_cm")
bin <- floor(rows$length_cm / width + 1e-9)
bins <- (min(bin) - 1):max(bin) # without an empty first bin, TropFishR can drop every negative score
counts <- tapply(rows$count, list(factor(bin, bins), rows$date), sum, default = 0)
lengths <- structure(
  list(midLengths = (bins + 0.5) * width, dates = as.Date(colnames(counts)), catch = unname(counts)),
  class = "lfq"
)

seasonal <- setting("seasonal", FALSE)
ranges <- list(
  Linf = setting("linf_range_cm"),
  K = setting("growth_k_range"),
  t_anchor = setting("t_anchor_range", 0:1),
  C = if (seasonal) setting("amplitude_range", 0:1) else 0,
  ts = if (seasonal) setting("t_summer_range", 0:1) else 0
)
low <- lapply(ranges, min)
high <- lapply(ranges, max)
window <- setting("moving_average")

seconds <- cpu_seconds(
  score <- if (identical(low, high)) {
    TropFishR::lfqFitCurves(TropFishR::lfqRestructure(lengths, MA = window), par = low, agemax = life("max_age"))$fESP
  } else {
    TropFishR::ELEFAN_GA(lengths, seasonal, low, high, MA = window, agemax = life("max_age"), plot.score = FALSE)$Rn_max
  }
)
report(named("TropFishR"), seconds, score)
