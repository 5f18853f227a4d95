"""Why there is no balance. Start with `no_balance`.

A proof gives `reasons` and `suspects`. From those, `narrowing` finds the `members` of a
`conflict`, which `story` tells. `capacity` has the figures of too much work, `long_blocks` says
where copies would help, and `lifting` which frozen parts or limits to give up. `crowding` finds
overfull stations before any search, and `advice` is for a search that proved nothing.
"""
