template: dossier
for_each: Part
unit: months
forecast: {horizons: [3, 12], cost_per_failure: 180}
requirements: [{reliability: 0.9, at: 12, confidence: 0.9}]
datasets:
  - shipments:
      database: data/fleet.sqlite
      query: SELECT * FROM shipments
      columns: {installed: Ship date, count: Qty}
    claims:
      database: data/fleet.sqlite
      query: SELECT * FROM claims
      columns: {installed: Ship date, removed: Failure date, reported: Claim date, mode: Cause}
    as_of: 2026-06-30
    warranty: 24
