"""Time: windows, the texts that give them, and when a tour keeps to them."""
