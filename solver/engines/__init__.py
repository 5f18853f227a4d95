"""What each engine does with a turn. Start with `hybrid`, which puts them together.

For fewer workers: `construction`, `annealing`, `genetic`, `cp_sat` and `infeasibility`. For the
other aims: `moves`, `stations` and `levelling`, on the base class in `aim_annealing`. The tuned
numbers are in `tuning`.
"""
