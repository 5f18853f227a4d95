"""From a workbook to its sheets. Start with `workbook`.

`package` unpacks it and `worksheet` reads the cells, with `shared_parts` and `number_formats`.
"""
