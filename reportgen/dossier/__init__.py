"""What makes a dossier prove itself: its attachments, and recomputing from them."""

JOB, RESULTS = "job.yaml", "results.json"
