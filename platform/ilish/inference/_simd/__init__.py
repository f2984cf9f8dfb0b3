"""Kernels that work on several points at once. They have a folder of their own, and so their own cache."""
