# This job writes a brief for each part of a fleet, from the shipments and claims in a database. See docs/fleets.md.
extends: _shared.yaml
title: Warranty report (simulated data)
template: brief
for_each: Part
unit: months
forecast: {horizons: [3, 12], cost_per_failure: 180}
acknowledged:
  Valve-20: {2024-09: "Seals of the wrong compound; the lot was recalled"}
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
