"""Random pipelines, each written in TML and in SQL that carries row ids along.

Every table has the columns k, v and o, of which o may be NULL. In SQL it is in order of rowid, and
has `ids`, the input rows that a row stands for, and `k_in`, `v_in` and `o_in`: any others that the
cell was computed from, as by a subquery.
"""

import sqlite3
from random import Random
from typing import NamedTuple

COLUMNS = "k, k_in, v, v_in, o, o_in, ids"
MOST_ROWS = 30


class Cell(NamedTuple):
    tml: str
    sql: str
    inputs: str = "''"


def column(row, name):
    return Cell(f"{row}.{name}", f"{row}.{name}", f"{row}.{name}_in")


def record(k, v, o):
    return f"{{k = {k.tml}, v = {v.tml}, o = {o.tml}}}"


def selected(*cells):
    return ", ".join(f"{cell.sql}, coalesce({cell.inputs}, '')" for cell in cells)


def united(ids):
    return f"coalesce(group_concat({ids}, ''), '')"


class Pipeline:
    def __init__(self, seed):
        self.random = Random(seed)
        self.database = sqlite3.connect(":memory:")
        self.lines = ["type row = {k : int, v : int, o : int option}"]
        self.tables = []
        self.inputs = {name: self.input(name) for name in "abc"}
        self.used = set()
        for _ in range(7):
            step = self.random.choice(STEPS)
            if self.define(*step(self, self.table())):
                self.used.add(step.__name__)
        self.figures = [self.figure() for _ in range(5)]

    def source(self):
        tables = ", ".join(f"{name} = {name}" for name in self.tables)
        figures = ", ".join(figure.tml for figure in self.figures)
        return "\n".join(self.lines) + f";\n{{{tables}, figures = ({figures})}}"

    def create(self, name):
        self.database.execute(f"CREATE TABLE {name} ({COLUMNS})")

    def input(self, name):
        pick = self.random.choice
        rows = [
            {"k": pick(range(4)), "v": pick(range(6)), "o": pick((None, 0, 1, 2))}
            for _ in range(pick((0, 1, 3, 4, 5, 5, 6, 6, 7, 8)))
        ]
        self.create(name)
        for position, row in enumerate(rows):
            insert = f"INSERT INTO {name} VALUES (:k, '', :v, '', :o, '', '{name}[{position}] ')"
            self.database.execute(insert, row)
        self.lines.append(f"val {name} : row list = input")
        self.tables.append(name)
        return rows

    def define(self, tml, sql):
        rows = self.database.execute(sql).fetchall()
        if len(rows) > MOST_ROWS:
            return False
        self.create(name := f"t{len(self.tables)}")
        # An id may have been carried along many times.
        rows = [[_once(x) if isinstance(x, str) else x for x in row] for row in rows]
        self.database.executemany(f"INSERT INTO {name} VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
        self.lines.append(f"val {name} : row list = {tml}")
        self.tables.append(name)
        return True

    def table(self):
        return self.random.choices(self.tables, range(2, len(self.tables) + 2))[0]

    def key(self):
        return self.random.choice("kkvo")

    # Tests and cells

    def test(self, row, nested=True):
        name, number, other = self.random.choice("kv"), self.random.randrange(4), self.table()
        match self.random.randrange(5 if nested else 3):
            case 0:
                return Cell(f"{row}.{name} >= {number}", f"{row}.{name} >= {number}")
            case 1:
                return Cell(f"{row}.{name} <> {number}", f"{row}.{name} <> {number}")
            case 2:
                return Cell(f"isSome {row}.o", f"{row}.o IS NOT NULL")
            case 3:
                bound = self.aggregate(other, other, "1")
                return Cell(f"{row}.{name} <= {bound.tml}", f"{row}.{name} <= {bound.sql}")
        return Cell(
            f"Set.member (Set.fromList (map #k {other}), {row}.{name})",
            f"{row}.{name} IN (SELECT k FROM {other})",
        )

    def number(self, *rows):
        one, two = (column(self.random.choice(rows), self.random.choice("kv")) for _ in range(2))
        other = self.table()
        match self.random.randrange(8):
            case 0:
                return Cell("1", "1")
            case 1:
                inputs = f"{one.inputs} || {two.inputs}"
                return Cell(
                    f"({one.tml} + {two.tml}) mod 5", f"({one.sql} + {two.sql}) % 5", inputs
                )
            case 2:
                test = self.test(self.random.choice(rows))
                return Cell(
                    f"if {test.tml} then {one.tml} else 0",
                    f"CASE WHEN {test.sql} THEN {one.sql} ELSE 0 END",
                    f"CASE WHEN {test.sql} THEN {one.inputs} END",
                )
            case 3:
                total = self.aggregate(other, other, "1")
                inputs = f"{one.inputs} || {total.inputs}"
                return Cell(f"{one.tml} + {total.tml}", f"{one.sql} + {total.sql}", inputs)
            case 4:
                found = f"FROM {other} x WHERE x.k = {one.sql} ORDER BY rowid DESC LIMIT 1)"
                index = f"Map.fromList (map (fn (x : row) => (x.k, x.v)) {other})"
                return Cell(
                    f"getOpt (Map.find ({index}, {one.tml}), 0)",
                    f"coalesce((SELECT v {found}, 0)",
                    f"(SELECT ids || v_in {found}",
                )
        return one

    def cells(self, *rows):
        return self.number(*rows), self.number(*rows), column(self.random.choice(rows), "o")

    def aggregate(self, rows, table, where):
        """Of the TML list `rows`, which are those rows `m` of `table` where `where`."""
        if self.random.random() < 0.3:
            test = self.test("m", nested=False)
            rows, where = f"(filter (fn (m : row) => {test.tml}) {rows})", f"{where} AND {test.sql}"
        name = self.random.choice("vvko")
        items = f"(map #{name} {rows})"
        if name == "o":
            items = self.random.choice((f"(somes {items})", f"(List.mapPartial #o {rows})"))
            where += " AND m.o IS NOT NULL"
        source = f"FROM {table} m WHERE {where}"
        ids, every = (f"(SELECT {united(x)} {source})" for x in ("ids", f"ids || {name}_in"))
        kind = self.random.choice(list(_AGGREGATES))
        tml = _AGGREGATES[kind].format(items)
        if kind in ("count", "tally", "size"):
            return Cell(tml, f"(SELECT count(*) {source})", ids)
        if kind == "count distinct":
            return Cell(tml, f"(SELECT count(DISTINCT {name}) {source})", ids)
        if kind in ("sum", "total", "avg"):
            return Cell(tml, f"(SELECT coalesce(CAST({kind}({name}) AS INT), 0) {source})", every)
        order = f"ORDER BY {name} {'DESC' * (kind == 'max')}, rowid"
        places = "(count(*) OVER () + {}) / 2" if kind == "median" else "1"
        chosen = (
            f"FROM (SELECT *, row_number() OVER ({order}) n, {places.format(1)} low,"
            f" {places.format(2)} high {source}) WHERE n IN (low, high))"
        )
        value = f"(SELECT coalesce(CAST(avg({name}) AS INT), 0) {chosen}"
        return Cell(tml, value, f"{ids} || (SELECT {united(f'{name}_in')} {chosen}")

    def figure(self):
        table, other, key = self.table(), self.table(), self.key()
        match self.random.randrange(6):
            case 0:
                rows = f"FROM {table} r JOIN {other} s ON r.{key} IS s.{key})"
                tml, ids = f"join #{key} #{key} {table} {other}", "r.ids || s.ids"
            case 1:
                rows = f"FROM (SELECT {united('ids')} ids FROM {table} GROUP BY {key}))"
                tml, ids = f"groupBy #{key} {table}", "ids"
            case 2:
                winner = f"(SELECT o_in FROM {table} WHERE o >= 0 ORDER BY o DESC, rowid LIMIT 1)"
                return Cell(
                    f"if null {table} then 0 else getOpt (max (map #o {table}), 0)",
                    f"(SELECT coalesce(max(o), 0) FROM {table})",
                    f"(SELECT {united('ids')} || {winner} FROM {table})",
                )
            case _:
                return self.aggregate(table, table, "1")
        return Cell(f"count ({tml})", f"(SELECT count(*) {rows}", f"(SELECT {united(ids)} {rows}")

    # Steps: each gives a table, in both languages

    def filtered(self, table):
        test = self.test("r")
        function = self.random.choice(("filter {}", "(#1 o List.partition {})"))
        return (
            f"{function.format(f'(fn (r : row) => {test.tml})')} {table}",
            f"SELECT * FROM {table} r WHERE {test.sql} ORDER BY rowid",
        )

    def mapped(self, table):
        cells = self.cells("r")
        tml = self.random.choice(_MAPS).format(record(*cells), table)
        return tml, f"SELECT {selected(*cells)}, ids FROM {table} r ORDER BY rowid"

    def joined(self, table):
        other, key, cells, test = self.table(), self.key(), self.cells("r", "s"), self.test("s")
        pairs = f"filter (fn (_, s : row) => {test.tml}) (join #{key} #{key} {table} {other})"
        return (
            f"map (fn (r : row, s : row) => {record(*cells)}) ({pairs})",
            f"SELECT {selected(*cells)}, r.ids || s.ids FROM {table} r JOIN {other} s"
            f" ON r.{key} IS s.{key} WHERE {test.sql} ORDER BY r.rowid, s.rowid",
        )

    def left_joined(self, table):
        other, key = self.table(), self.key()
        cells = *self.cells("r")[:2], column("s", "v")._replace(tml="Option.map #v s")
        pairs = f"leftJoin #{key} #{key} {table} {other}"
        return (
            f"map (fn (r : row, s : row option) => {record(*cells)}) ({pairs})",
            f"SELECT {selected(*cells)}, r.ids || coalesce(s.ids, '') FROM {table} r"
            f" LEFT JOIN {other} s ON r.{key} IS s.{key} ORDER BY r.rowid, s.rowid",
        )

    def zipped(self, table):
        other, cells = self.table(), self.cells("r", "s")
        return (
            f"ListPair.map (fn (r : row, s : row) => {record(*cells)}) ({table}, {other})",
            f"SELECT {selected(*cells)}, r.ids || s.ids FROM {table} r JOIN {other} s"
            " ON r.rowid = s.rowid ORDER BY r.rowid",
        )

    def grouped(self, table):
        """With HAVING. In SQL, a group is its first row `r`."""
        key = self.random.choice("kv")
        members = f"m.{key} = r.{key}"
        v, o, having = (self.aggregate("g", table, members) for _ in range(3))
        least = self.random.choice((0, 0, 1, 2))
        cells = column("r", key)._replace(tml="key"), v, o._replace(tml=f"SOME ({o.tml})")
        groups = self.random.choice(("groupBy {}", "Map.toList (Map.groupBy {})"))
        groups = groups.format(f"#{key} {table}")
        return (
            f"map (fn (key, g : row list) => {record(*cells)})"
            f" (filter (fn (_, g : row list) => {having.tml} >= {least}) ({groups}))",
            f"SELECT {selected(*cells)}, (SELECT {united('ids')} FROM {table} m WHERE {members})"
            f" FROM {table} r WHERE rowid IN (SELECT min(rowid) FROM {table} GROUP BY {key})"
            f" AND {having.sql} >= {least} ORDER BY r.{key}",
        )

    def ungrouped(self, table):
        """The first rows of each group, perhaps beside an aggregate of it, as a window gives."""
        key, most = self.key(), self.random.randint(1, 3)
        cells = [column("r", name) for name in "kvo"]
        members = f"first {most} g"
        if self.random.random() < 0.5:
            cells[1] = self.aggregate("g", table, f"m.{key} IS r.{key}")
            members = f"map (fn (r : row) => {record(*cells)}) ({members})"
        return (
            f"List.concat (map (fn (_, g : row list) => {members}) (groupBy #{key} {table}))",
            f"SELECT {selected(*cells)}, ids FROM {table} r WHERE {most} > (SELECT count(*)"
            f" FROM {table} WHERE {key} IS r.{key} AND rowid < r.rowid) ORDER BY r.{key}, rowid",
        )

    def unpivoted(self, table):
        one, two = self.cells("r"), self.cells("r")
        parts = [
            f"SELECT {selected(*cells)}, ids, 2 * rowid + {n} FROM {table} r"
            for n, cells in enumerate((one, two))
        ]
        return (
            f"List.concat (map (fn (r : row) => [{record(*one)}, {record(*two)}]) {table})",
            f"WITH u ({COLUMNS}, n) AS ({' UNION ALL '.join(parts)})"
            f" SELECT {COLUMNS} FROM u ORDER BY n",
        )

    def distinct(self, table):
        """SQLite takes the other columns from the row that has the least rowid."""
        return (
            f"distinct {table}",
            f"WITH u ({COLUMNS}, n) AS (SELECT k, k_in, v, v_in, o, o_in, {united('ids')},"
            f" min(rowid) FROM {table} GROUP BY k, v, o) SELECT {COLUMNS} FROM u ORDER BY n",
        )

    def sorted(self, table):
        key, most = self.key(), self.random.choice((0, 1, 2, 3, 5, 99))
        orders = {
            f"sortBy #{key}": f"{key}, rowid",
            f"sortByDescending #{key}": f"{key} DESC, rowid",
            "sort": "k, o, v, rowid",
            "rev": "rowid DESC",
        }
        function, order = self.random.choice(list(orders.items()))
        return (
            f"first {most} ({function} {table})",
            f"SELECT * FROM {table} ORDER BY {order} LIMIT {most}",
        )

    def least(self, table):
        return (
            f"if null {table} then [] else [min {table}]",
            f"SELECT k, k_in, v, v_in, o, o_in, (SELECT {united('ids')} FROM {table})"
            f" FROM {table} ORDER BY k, o, v, rowid LIMIT 1",
        )

    def appended(self, table):
        other = self.table()
        return f"{table} @ {other}", f"SELECT * FROM {table} UNION ALL SELECT * FROM {other}"


STEPS = [
    *[Pipeline.filtered, Pipeline.mapped, Pipeline.joined, Pipeline.grouped] * 2,
    *[Pipeline.left_joined, Pipeline.zipped, Pipeline.ungrouped, Pipeline.unpivoted],
    *[Pipeline.distinct, Pipeline.sorted, Pipeline.least, Pipeline.appended],
]

_AGGREGATES = {
    "count": "count {0}",
    "tally": "foldl (fn (_, n) => n + 1) 0 {0}",
    "size": "Vector.length (vector {0})",
    "count distinct": "Set.size (Set.fromList {0})",
    "sum": "sum {0}",
    "total": "#1 (foldr (fn (x, (s, n)) => (s + x, n + 1)) (0, 0) {0})",
    "avg": "(if null {0} then 0 else floor (mean {0}))",
    "median": "(if null {0} then 0 else floor (median {0}))",
    "min": "(if null {0} then 0 else min {0})",
    "max": "(if null {0} then 0 else max {0})",
}

_MAPS = (
    "map (fn (r : row) => {}) {}",
    "somes (map (fn (r : row) => SOME {}) {})",
    "List.mapPartial (fn (r : row) => SOME {}) {}",
    "foldr (fn (r : row, rest) => {} :: rest) [] {}",
    "Vector.toList (Vector.mapi (fn (_, r : row) => {}) (vector {}))",
    "Vector.toList (Vector.map (fn (r : row) => {}) (vector {}))",
)


def _once(ids):
    return "".join(f"{one} " for one in set(ids.split()))
