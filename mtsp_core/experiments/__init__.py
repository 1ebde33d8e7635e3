"""The experiments of the book. Each is seeded, and returns numbers for a chapter to show."""
