"""Partitions of high welfare, without a proof."""
