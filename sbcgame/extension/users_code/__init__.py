"""What a user's code reads: one walk finds it, and a snapshot notices when it has changed."""
