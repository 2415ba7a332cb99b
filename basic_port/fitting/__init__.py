"""The job of `fit`: a method on a user's series or file, its forecasts, and their views."""
