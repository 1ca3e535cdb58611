"""Tables: one cleaned `Grid` of cells, and layouts that say how well they fit it. See docs/formats.md.

A file passes through these steps:

1. `decoding`, and then `delimited` or `workbook`, turn its bytes into rows of text.
2. `cleaning` sets titles and notes apart, and `selecting` keeps the rows that --where asks for.
3. `layouts` lets each layout say how well it fits the grid, and reads with the best, or refuses.

The core's own layout, with one value for each player, is in `players`. Plugins bring the others.
"""

from sbcgame.tables.cells import Row
from sbcgame.tables.cleaning import read_grid
from sbcgame.tables.grid import Grid
from sbcgame.tables.layouts import Layout, choose_layout, table_layout
from sbcgame.tables.reading import Fit, Reading

__all__ = ["Fit", "Grid", "Layout", "Reading", "Row", "choose_layout", "read_grid", "table_layout"]
