"""Lays the kernels' records out for small instances, in each Python that has this on its path.

An index can only pass the end of an array that the instance fills.
"""

from portfolio.problem import instance

instance.MAX_ITEMS, instance.MAX_POINT_ITEMS, instance.MAX_COURIERS = 150, 150, 30
