"""Result files in the course's layout: where they go, and how they are written, read and checked."""
