"""Individual assignments, and follow-through marking of their answer sheets."""
