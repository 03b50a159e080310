"""Tours with a clock: the search for plans, exact orders, and the richest routes under prices."""
