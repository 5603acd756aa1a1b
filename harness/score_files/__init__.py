"""Past scores: one column of a CSV file or a workbook, as a spreadsheet saves it."""
