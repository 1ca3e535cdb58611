"""Questions about one game that several methods can answer.

The public functions state a `task`. `methods` is the table of all that can work on one, in the order in which
`plan` tries them. The rows' own code is in `by_shortcuts`, `by_heuristics`, `by_engine` and `by_search`.
"""
