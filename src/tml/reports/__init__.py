"""Answers as text and HTML. `provenance` finds them; this is the one place that words them."""
