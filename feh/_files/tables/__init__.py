"""Delimited text as people save it, and results as tables, CSV and JSON."""
