"""What a plugin declares, receives and returns, the tables that it reads, and the registry."""
