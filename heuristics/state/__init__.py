"""The mutable plan that the kernels search in. Start with `layout`.

`arranging` loads a plan into a layout, and reads it out as a `scored` plan. `eligibility` says
where a block may go, `scheduling` times a station, and `costs` weighs it, at the line's `scales`.
With people, `teams` times a block on its seat, and `restaffing` hires and releases.
"""
