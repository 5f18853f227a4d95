"""A balance, valid or not, arranged for a page. Start at `page_data`."""
