# This job analyses the maintenance log of repairable systems at two sites. See docs/repairs.md.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Compressor repairs (simulated data)
unit: hours
mission_times: [10000, 20000]
forecast: {horizons: [2000, 4000], cost_per_failure: 2600}
datasets:
  - name: Maintenance log
    file: data/repaired-systems.csv
    columns: {serial: Compressor, group: Site}
    repeats: repair
