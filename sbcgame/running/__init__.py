"""Running long work: in other processes, and with its place kept on disk."""
