extends: _site.yaml
title: Failure modes, exact and inspected
mission_times: [200]
b_lives: [10]
requirements: {reliability: 0.6, at: 200}
datasets:
  - {name: Exact, file: data/modes.csv, columns: {mode: Why}, forecast: {horizons: 50}}
  - {name: Inspected, file: data/inspected-modes.csv, accept_model: Both modes are well known}
