"""A plan in the making, with its schedules and its cost. Start with `layout`."""
