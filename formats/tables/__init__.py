"""Lines and balances in CSV, TSV, plain text and workbooks. Start with `line_reader`.

A file passes through these folders, and each imports only those before it:

1. `cells`: a sheet of cells, and how a number, an id or a header is read.
2. `text`, `workbooks` or `records`: from text, a workbook or a program's rows to sheets.
3. `layout`: the role of each sheet, and its header.
4. `columns`: which column of the task table holds what.
5. `rows`: which rows are tasks, and their values. `arcs`: their precedence.

`side_sheets`, `settings`, `floor` and `orders` read the other sheets. `solution_reader` reads a
balance and a launch list. The writers share `writing`.
"""
