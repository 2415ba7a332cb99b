"""What one cell says: a word, a number or a time."""
