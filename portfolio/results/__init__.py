"""Result files in the course's layout: their names, and writing, reading and checking them."""
