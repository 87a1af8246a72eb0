"""Plane geometry on arrays of segments, beneath the closed sets and unaware of them."""
