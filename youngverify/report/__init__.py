"""Text, Markdown, HTML and figures from finished documents. No verdict is reached here."""
