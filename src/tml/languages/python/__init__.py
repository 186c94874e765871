"""Python, lowered to the core. A script gives CPython's answer or is refused."""
