"""The layers of settings, the planner, and running one task."""
