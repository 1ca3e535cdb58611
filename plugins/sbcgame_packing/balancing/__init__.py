"""The algorithms, shortcuts and files of load balancing."""
