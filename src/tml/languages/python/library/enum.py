"""The translator knows `Enum` and `auto`."""
