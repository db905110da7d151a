"""CSV files and workbooks: their cells, their column titles, and the tables that they hold."""
