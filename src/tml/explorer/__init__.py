"""The explorer: one HTML file in which a reader clicks through a run.

The page runs no program. `contents` gathers what it shows: the values (`forest`), the program's
text (`listing`), the `formulas`, and from the tape a dependency `graph`, a graph of `rows`, notes
on `steering` and an `outline` of calls and branches. `page` compresses that and puts it in one file
with the scripts and styles in `web/`, which only follow the graphs' edges.
"""

from tml.explorer.page import is_page, notebook_html, page_html
from tml.explorer.sizes import TooLarge

__all__ = ["TooLarge", "is_page", "notebook_html", "page_html"]
