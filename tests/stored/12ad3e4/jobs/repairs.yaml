template: dossier
unit: hours
mission_times: [10000]
forecast: {horizons: [2000], cost_per_failure: 2600}
datasets:
  - {file: data/repairs.csv, columns: {serial: Compressor, group: Site}, repeats: repair}
