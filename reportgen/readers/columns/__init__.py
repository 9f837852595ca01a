"""What each column is, and its values."""
