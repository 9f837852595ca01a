"""This package flattens JSON results into tables, and writes them as CSV files or as a workbook."""
