"""`examples/delays.tml` in SQL: `python duck.py ENGINE flights.csv airlines.csv`.

It prints the report's first row as JSON, and with SmokedDuck the positions of that row's input
rows. Each engine has an environment of its own, and is used in the quickest way that we found.
"""

import json
import sys

# The 16 results are ordered in Python: tracing back through ORDER BY takes SmokedDuck many times
# as long as all the rest.
REPORT = """
    select name, count(*), avg(dep_delay)
    from flights join airlines on flights.carrier = airlines.carrier
    where dep_delay is not null group by name
"""
# Like tml, they keep only the columns that the report uses.
COLUMNS = {"flights": ["carrier", "dep_delay"], "airlines": ["carrier", "name"]}


def longest_delay(report):
    return max(report, key=lambda row: row[2])


def with_smokedduck(paths):
    import pandas
    import smokedduck

    connection = smokedduck.prov_connect()
    for table, path in paths.items():  # pandas reads CSV faster than this old DuckDB does
        connection.register("frame", pandas.read_csv(path, usecols=COLUMNS[table]))
        connection.execute(f"create table {table} as select * from frame")
    report = connection.execute(REPORT, capture_lineage="lineage").fetchall()
    first = longest_delay(report)
    lineage = connection.backward([report.index(first)]).df()
    return {"first": first, "rows": {table: sorted(set(lineage[table])) for table in paths}}


def with_duckdb(paths):
    import duckdb

    connection = duckdb.connect()
    for table, path in paths.items():
        connection.read_csv(path, header=True, na_values="NA").create_view(table)
    return {"first": longest_delay(connection.execute(REPORT).fetchall())}


engine = {"smokedduck": with_smokedduck, "duckdb": with_duckdb}[sys.argv[1]]
print(json.dumps(engine(dict(zip(COLUMNS, sys.argv[2:], strict=True)))))
