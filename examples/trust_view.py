"""A view of your own: the lowest trust level among the sources of each part of a result."""

import tml

TRUST = {"audited": 3, "survey": 2, "rumour": 1}


class LowestTrust(tml.View):
    blank = max(TRUST.values())  # what the program itself makes is fully trusted

    def label(self, name, value):
        return TRUST[name.partition("[")[0]]

    def primitive(self, name, arguments):
        return min(arguments, default=self.blank)

    def lower(self, *arguments):
        return min(arguments[-2:])

    # A value is no more trusted than the record it was in, or the test that chose it.
    field = case = call = unroll = lower


PROGRAM = """
val audited = [120, 80]
val survey = [30, 45]
val rumour = 100
val report = {books = sum audited, all = sum audited + sum survey,
              pick = if rumour > 50 then hd audited else 0}
"""

if __name__ == "__main__":
    levels = tml.parse(PROGRAM).trace().view(LowestTrust())
    for field in ("books", "all", "pick"):
        print(field, levels[f"it.{field}"])
