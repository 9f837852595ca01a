# These settings apply to every job that names this file under `extends`.
# A file whose name starts with _ is never built as a job.
organisation: Reliability engineering
currency: USD
paper: letter
