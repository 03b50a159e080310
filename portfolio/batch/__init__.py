"""Many races: one after another, side by side, or on a Dask cluster."""
