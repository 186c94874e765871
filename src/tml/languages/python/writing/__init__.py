"""How Python writes values and formulas."""
