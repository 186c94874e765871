"""Transparent ML: a small ML in which every result explains itself."""

__version__ = "1.0.0"
