"""One module for each kind of question: its formulas, and its way upwards through the numbers of players."""
