"""The order book in tables. Start with `order_sheets`, which finds its sheets and its file.

`order_table` finds the header, `order_rows` the rows that are orders, and `option_columns` and
`option_lists` their options. `order_reader` makes the orders. `conditions` reads a `when`, and
`spacing` the spacing rules.
"""
