"""Mamdani inference: AND is min, OR is max, implication is min, aggregation is max, the output is the centroid."""
