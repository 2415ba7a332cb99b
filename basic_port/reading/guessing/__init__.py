"""Guessing the layout of the usual shape, a series to a column."""
