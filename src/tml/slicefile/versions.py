"""The versions of the slice format. A file has the earliest that can express its values."""

FIRST, LATEST = 1, 2
SUMS = 2  # the first with summable cells, in slices and in seal files

# The scalar types that the first version lacks, each with the version that brought it.
SINCE = {"decimal": 2, "date": 2, "datetime": 2}
LANGUAGES = 2  # the first whose programs need not be ML
DYNAMIC = 2  # the version that brought values which say what they are
