"""The questions that a solve answers, in order: `starts`, `cycle`, `workers`, `aims`."""
