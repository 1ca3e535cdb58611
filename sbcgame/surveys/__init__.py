"""All questions about many games. The games that a question is given choose its method."""
