extends: _site.yaml
title: Dates and a Nevada chart
unit: months
warranty_times: [6]
datasets:
  - name: Dates
    file: data/dates.csv
    encoding: windows-1250
    columns: {installed: Einbau, removed: Ausbau}
    date_format: "%d/%m/%Y"
    as_of: 2026-01-31
    where: {Werk: [Süd, Nord]}
    ignore: Werk
  - {name: Chart, file: data/chart.csv, layout: nevada, forecast: {horizons: [3]}, max_return_rate: 2%}
  - {name: Chart at period ends, file: data/chart.csv, reading: end-of-period}
