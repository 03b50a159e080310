"""Times in tables: which columns hold them, what bare numbers mean, and the day that they make."""
