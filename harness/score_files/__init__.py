"""Reading past scores from one column of a CSV file or a workbook, as a spreadsheet saves it.

`reader` opens the file as a sheet of rows. `headers` finds the column, and `rows` picks the rows
that have a score. `cells` reads their numbers, and `summaries` sets aside totals and means. A row's
*labels* are its cells other than the score. What is unclear is refused, and never guessed.
"""
