"""From one column of a table to a Series."""
