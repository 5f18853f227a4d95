"""What each engine does with a turn. Start with `hybrid`, which puts them together.

For fewer workers: `beam`, `annealing`, `genetic`, `removal` and `cp_sat`. For a repair:
`full_line`, `resampling` and `forced_moves`. Their base is `shared_plan_engine`. For the other
aims: `moves`, `stations` and `levelling`. The tuned numbers are in `tuning`.
"""
