"""What the titles of columns mean: `words` splits them, and `roles` and `rules` read the words."""
