"""The harder simulator: varied stocks with several faults at once, and an assessor who is told little."""
