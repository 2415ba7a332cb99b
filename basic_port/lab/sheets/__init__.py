"""Answer sheets: a CSV with a row for each answer, or a workbook of tables."""
