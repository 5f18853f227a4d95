"""From a workbook to its sheets. Start with `workbook`, which has python-calamine read the cells.

`archive` holds a zipped workbook to the limits. `markup` is what calamine does not tell of a
sheet, which `xlsx` and `ods` look up. `number_formats` says what a stored number stands for.
"""
