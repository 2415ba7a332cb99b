"""From a class's sheets to its marks and flags."""
