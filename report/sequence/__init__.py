"""A sequence, run down the line for a page. Start at `launch`.

The costs are those of `model.sequences.costs`. Here they are only gathered: by `run` along the
sequence and the line, by `staffing` cycle by cycle, and by `causes` for each option.
"""
