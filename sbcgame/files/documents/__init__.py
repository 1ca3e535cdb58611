"""Saved documents: games and results as versioned JSON.

`codecs` has the table of all types. For each there is a `write_` function, which gives plain data, and a
`read_` function, which checks every entry and raises `InputError` for a damaged one.
"""
