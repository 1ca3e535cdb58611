"""Questions about one game that several methods can answer, and the choice among those methods."""
