"""What a series is like, which method suits it, and how the tracking signals behave."""
