"""What the author adds to a report: a logo, and sections in Markdown with their pictures."""
