"""The front end for a browser: one page, in which this package runs on Pyodide.

building/ makes the file. Each of parts/ has a form and a function that answers it. The scripts in
static/ only carry a form's fields to that function, and its HTML back.
"""
