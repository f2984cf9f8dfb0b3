"""The compiled log density. It has a folder of its own, so that edits to its callers recompile nothing."""
