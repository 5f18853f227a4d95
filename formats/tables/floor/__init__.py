"""The sheets of walks, setups and places. Start with `floor_sheets`.

`layouts` finds the times of a list or a matrix, `ends` the zones or tasks that they link, and
`transitions` makes walks or setups of them, in the unit that `captions` give.
`places` reads the sheet of places.
"""
