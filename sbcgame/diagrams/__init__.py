"""Pictures as plain shapes that need no library: those of partitions, and any picture as SVG or TikZ."""
