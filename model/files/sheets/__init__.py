"""Any CSV file, workbook or HTML page as sheets of text, and those as numbers and times."""
