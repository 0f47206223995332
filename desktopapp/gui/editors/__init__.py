"""The plan's tables, edited as in a spreadsheet."""
