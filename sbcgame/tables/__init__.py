"""Reading a file's rows, and the players in a table."""
