"""Relaxations that bound the longest tour from below: forests, cuts and priced tours."""
