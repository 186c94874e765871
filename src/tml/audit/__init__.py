"""What a reader could work out from published provenance.

`decide` settles whether a view discloses or obfuscates a query on any finite set of traces, and
`decide_regular` on a regular language of them. `combinations` runs a program on many inputs to
make such a set. `leaks` asks about one run: `inference` solves its formulas for hidden cells.
"""

from tml.audit.finite import Verdict, decide
from tml.audit.inference.report import leaks
from tml.audit.queries import IN, OUT
from tml.audit.regular import Transducer, decide_regular

__all__ = ["IN", "OUT", "Transducer", "Verdict", "decide", "decide_regular", "leaks"]
