"""What ranks two valid plans. Start with `goal`.

`measures` has the loads and strains that it weighs, and `current_plan` today's balance.
"""
