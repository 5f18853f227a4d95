"""Draws the parts of the editor's page with the report's charts. Start at `page`."""
