"""`auto`: several simple forecasts, combined, with intervals from their own past errors."""
