"""What a poor fisheries office would hold on the simulated populations."""
