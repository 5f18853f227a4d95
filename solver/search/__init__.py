"""What the engines of one search share. Start with `scheduler`.

They work on a `shared_plan` or a `ranked_plan`, and offer valid plans to the `incumbent`.
"""
