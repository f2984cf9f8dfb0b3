"""The model's compiled equations: forward to what is observed, and back to the gradient."""
