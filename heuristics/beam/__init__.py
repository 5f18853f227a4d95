"""A beam search for lines with one worker per station. Start with `search`.

`levels` goes from station to station. `loads` lists the ways to fill one of a `simple_line` out of
its `candidates`, given a state's `progress`, and `frontier` keeps the best.
With walks or setups the order counts: `round_search` then grows `rounds` a block at a time.
With people, margins or a U, `lone_search` has the `lone_loads` of a `lone_line` listed.
With few people, `crews` goes through every set of them, and the `fronts` that they can reach.
"""
