# Settings for every job that names this file under `extends`. A name that starts with _ is not a job.
organisation: Reliability engineering
paper: letter
