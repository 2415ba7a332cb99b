"""Methods with fixed seasons: the annex's programs and their kin, decomposition and dummies."""
