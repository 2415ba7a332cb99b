"""Trend curves: polynomials, growth, and growth that levels off."""
