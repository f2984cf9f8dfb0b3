"""The operating model, which the demo and validation share. It has no equation in common with a method."""
