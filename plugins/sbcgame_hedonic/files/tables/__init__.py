"""Tables, whose layout has to be found out: matrices, edge lists and lists of friends or partners."""
