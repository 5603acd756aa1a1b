"""Reports: Markdown, HTML and JSON."""
