"""What exists only so that the checkpoints of earlier releases open."""
