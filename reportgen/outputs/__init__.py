"""What a job produces, and writing it to the disk."""
