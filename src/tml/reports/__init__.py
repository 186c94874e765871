"""Answers as text, JSON and HTML. `provenance` and `slicefile` find them; this words them.

why, why_html, impact, views, replay    one question each, with the API's objects for them
errors                                  failed runs and refused disclosures, with their cells
sharing, inventory                      what a slice file shows and hides
cells, places                           lists of cells; files, lines and positions
"""
