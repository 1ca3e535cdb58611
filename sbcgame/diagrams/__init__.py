"""Pictures as plain shapes that need no library: those of partitions, and any picture as SVG or TikZ.

`shapes` defines a picture. `partitions` chooses how a game is drawn: as `stacks`, `graphs`, `lists` or, for
`large_games`, rings. `page` adds axes, title and key, and `svg` and `tikz` write the result out.
"""
