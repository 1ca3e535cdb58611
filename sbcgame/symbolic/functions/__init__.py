"""What the tracer does in place of the functions of Python and its libraries that it does not run."""
