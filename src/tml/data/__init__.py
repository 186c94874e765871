"""Files and Python objects to values, and back.

`load` reads an input by its declared type, never by guessing. `python_values`, `json_text`,
`csv_text` and `tables` show a value; `result_file` saves one, and `output` writes any file safely.
This file imports nothing, so that a command pays only for the modules that it uses.
"""
