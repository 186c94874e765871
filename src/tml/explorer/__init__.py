"""The explorer: one HTML file in which a reader clicks through a run.

The page runs no program. `contents` gathers what it shows: the values (`forest`), the program's
text (`listing`), the `formulas`, and from the tape a dependency `graph` and an `outline` of calls
and branches. `page` compresses that and puts it in one file with the scripts and styles in `web/`,
which only follow the graph's edges.
"""

from tml.explorer.page import is_page, notebook_html, page_html

__all__ = ["is_page", "notebook_html", "page_html"]
