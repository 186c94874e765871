"""Data whose values say what they are, as `core.dynamic` describes: reading it, and writing it."""
