"""The Matplotlib artists of a closed set."""
