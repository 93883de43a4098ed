"""A buoy that slides up and down a guide."""
