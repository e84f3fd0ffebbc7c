"""Many carpets at once: families, the journal, and the local and Dask pools."""
