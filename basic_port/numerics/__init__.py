"""Sums, least squares, minimisers and distributions. Nothing here knows of series."""
