"""Works out a type that reads a whole data file, and the reading options that it needs.

`files` is the way in. `grids` describes CSV and sheets, and `nested` JSON and Parquet. Both ask
`labels` for their fields' names, and `scalars` for their cells' types.
"""
