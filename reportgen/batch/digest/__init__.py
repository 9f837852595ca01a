"""This package writes the digest, which says what needs attention after a run, and what failed or changed."""
