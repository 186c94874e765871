"""What SQL, spreadsheets, Python and pandas call the library's functions and types."""

from tml.languages.ml.typecheck.environment import TYPE, VALUE

# Ours, then theirs as `plain` writes them. Each of ours is also found by its own name.
_VALUES = {
    "true": "",
    "false": "",
    "NONE": "na nothing",
    "SOME": "just",
    "length": "len",
    "count": "counta nrow nrows",
    "countIf": "countifs countwhere",
    "sum": "total fsum",
    "sumBy": "sumof sumproduct",
    "sumBy value (filter test rows)": "sumif sumifs",
    "mean": "avg average",
    "mean (map value (filter test rows))": "averageif averageifs",
    "median": "",
    "min": "minimum least smallest",
    "max": "maximum greatest largest",
    "minBy": "argmin idxmin",
    "maxBy": "argmax idxmax",
    "runningSum": "cumsum cumulativesum runningtotal accumulate",
    "variance": "var varsamp",
    "Math.sqrt (variance xs)": "std stdev stddev stddevsamp sd",
    "quantile": "percentile percentilecont quantilecont quartile",
    "filter": "where having",
    "map": "select apply",
    "first": "limit top head",
    "first n (sortByDescending key rows)": "nlargest",
    "first n (sortBy key rows)": "nsmallest",
    "distinct": "unique uniq dropduplicates",
    "count (distinct xs)": "nunique countdistinct",
    "sort": "sorted",
    "sortBy": "orderby sortvalues",
    "rev": "reverse reversed",
    "groupBy": "group valuecounts pivottable",
    "join": "merge innerjoin",
    "leftJoin": "vlookup xlookup leftouterjoin",
    "List.exists": "exists any",
    "semiJoin": "exists",
    "antiJoin": "notexists notin",
    "member": "isin elem mem contains includes",
    "somes": "dropna",
    "getOpt": "coalesce ifnull nvl fillna",
    "isSome": "notnull notna isnotnull",
    "not (isSome x)": "isnull isna isblank isnone",
    "like": "ilike match matches glob",
    "indexOf": "instr strpos position charindex locate search",
    "String.isSubstring": "contains includes",
    "String.isPrefix": "startswith",
    "String.isSuffix": "endswith",
    "substring": "substr mid",
    "String.map Char.toUpper": "upper",
    "String.map Char.toLower": "lower",
    "String.fields": "split",
    "abs": "",
    "ceil": "ceiling",
    "roundTo": "quantize",
    "roundHalfUp": "",
    "real": "float",
    "decimal": "todecimal numeric money",
    "date": "todate datevalue parsedate strptime",
    "datetime": "timestamp todatetime",
    "year": "extract datepart",
    "day": "dayofmonth",
    "weekday": "dayofweek dow isodow isoweekday",
    "addDays": "dateadd timedelta interval",
    "addMonths": "dateadd edate addyears interval",
    "daysBetween": "datediff datedif days",
    "formatDate": "strftime dateformat tochar datetrunc",
}
_TYPES = {
    "int": "integer bigint smallint long int64",
    "real": "float double float64 number",
    "decimal": "money numeric currency number",
    "bool": "boolean",
    "string": "str text varchar time",
    "datetime": "timestamp datetime64 time",
    "option": "optional nullable maybe",
}


def plain(name: str) -> str:
    """The same for `sumBy`, `sum_by` and `SUMBY`."""
    return name.lower().replace("_", "")


def ours_for(namespace: str, name: str) -> list[str]:
    table, wanted = {VALUE: _VALUES, TYPE: _TYPES}.get(namespace, {}), plain(name)
    return [ours for ours, theirs in table.items() if wanted in (plain(ours), *theirs.split())]
