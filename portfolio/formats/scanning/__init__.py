"""Reading long lists of numbers quickly and in little memory, for every text format."""
