"""The versions of the slice format. A file has the earliest that can express its values."""

FIRST, LATEST = 1, 2

# The scalar types that the first version lacks, each with the version that brought it.
SINCE = {"decimal": 2, "date": 2, "datetime": 2}
