# CMSY's search. The answer is MSY, which the script holds in thousands of tonnes.

source(beside_driver("cmsy_script.R"))
seconds <- cpu_seconds(script <- run_script())
report(script_name, seconds, 1000 * script$MSY.est)
