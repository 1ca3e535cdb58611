"""A study as a person reads it: on a terminal, or as HTML, Markdown or LaTeX."""
