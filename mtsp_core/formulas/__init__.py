"""Lengths and distances that need no solver."""
