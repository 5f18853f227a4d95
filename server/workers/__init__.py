"""Where a server's searches run: its own processes, or a Dask cluster."""
