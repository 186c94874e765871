"""The benchmark: `make bench`. It checks each answer and prints ratios measured in this one run."""
