"""The mutable plan that the kernels search in. Start with `layout`.

`arranging` loads a plan into a layout, and reads it out as a `scored` plan. `eligibility` says
where a block may go, `scheduling` times a station, and `costs` weighs it, at the line's `scales`.
"""
