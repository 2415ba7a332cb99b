"""Exponential smoothing: simple, Holt's, Winters', Brown's and Chow's, and their signals."""
