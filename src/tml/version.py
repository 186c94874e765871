"""Apart from `tml/__init__.py`, so that the lower layers can import it."""

__version__ = "1.0.0"
