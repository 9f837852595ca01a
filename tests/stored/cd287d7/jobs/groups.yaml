extends: _site.yaml
title: Groups that differ, and groups that do not
mission_times: [400]
requirements: {reliability: 0.9, at: 400}
datasets:
  - {name: Suppliers, file: data/groups.csv, forecast: {horizons: 200, new_units_per_period: 2, period: 50}}
  - name: Lots
    file: data/lots.csv
    layout: table
    columns: {time: Laufzeit, status: Befund, count: Stück, group: 4}
    failed: kaputt
    suspended: heil
    ignore: Flag
