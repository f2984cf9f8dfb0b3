"""Equations of fish biology that methods share.

`selectivity` is compiled for use in kernels and imports numba. The other modules need only numpy.
"""
