"""What the engines of one search share. Start with `scheduler`, which gives them turns.

They work on a `shared_plan` or a `ranked_plan`, and offer valid plans to the `incumbent`. `limits`,
`deadline` and `stall` end a search. `window_work`, `related_stations`, `relaxations` and `crews`
choose what to search. The tuned numbers are in `tuning`.
"""
