# This job gives the warranty reserve of each part of a vehicle, and finds what drives its claims. See docs/warranty.md.
extends: _shared.yaml
title: Vehicle warranty (simulated data)
for_each: Part
unit: months
currency: USD
forecast: {horizons: [12]}
datasets:
  - shipments:
      file: data/vehicles.csv
      columns: {serial: VIN, installed: Sale date}
    claims:
      file: data/vehicle-claims.csv
      columns: {serial: VIN, removed: Repair date, reported: Claim date, cost: Cost, usage: Odometer, mode: Cause}
    as_of: 2026-06-30
    warranty: 36
    usage: {unit: miles, limit: 36000, driven_by: {Water pump: usage, Radio: age}}
    factors: [Plant, Supplier, Shift]
    repeats: renewal
