"""Files and Python objects to values, and back.

`load` reads an input by its declared type, never by guessing, and `raw` gives all of a file's cells
as it has them. `python_values`, `json_text`, `csv_text` and `tables` show a value, and `raw_text`
such cells; `result_file` saves a value, and `output` writes any file safely.
This file imports nothing, so that a command pays only for the modules that it uses.
"""
