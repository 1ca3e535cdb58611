"""What a price or a longest path tends to in a family of games, which is given or is found by annealing."""
