"""Distances between closed sets: `measures` puts them in a frame, where searches narrow a bracket."""
