"""Age-structured dynamics, for any method that fits or projects them. Its modules import numba.

A cell is an age and a growth group. Cells run age by age, and the last age holds all older fish too.
"""
