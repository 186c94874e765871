"""The benchmark: `make bench`. It checks each answer, and prints ratios from this one run."""
