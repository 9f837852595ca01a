"""Before a build: running a job's queries, and cutting its tables into a job for each part."""
