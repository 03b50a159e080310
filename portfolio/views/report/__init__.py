"""A result folder as a table of instances by configurations, in the terminal and as a page."""
