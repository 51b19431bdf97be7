"""From bytes to cells: text files, workbooks and array files, and what a cell may hold."""
