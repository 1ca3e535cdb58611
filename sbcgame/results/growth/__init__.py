"""The result of `growth`: the members of a family, the conjecture about them, and the family written out."""
