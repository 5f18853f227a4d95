"""A balance or a study as one HTML page."""
