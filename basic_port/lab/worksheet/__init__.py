"""What a student is asked: their data, and the steps to work on them."""
