"""The priors, settings and charts of Froese et al. (2017), which cmsy and bsm share."""
