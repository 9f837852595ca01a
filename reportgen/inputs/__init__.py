"""All that a build takes from outside: files, their encodings, and the date."""
