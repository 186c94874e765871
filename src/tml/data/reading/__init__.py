"""The readers behind `load`.

`source` opens a file and `decoding` makes it text. Cells from `delimited` and `workbook` go
through `grid`; objects from `json_input`, `parquet` and Python go through `objects`.
"""
