"""Values, types, traces and sliced programs, written as ML."""
