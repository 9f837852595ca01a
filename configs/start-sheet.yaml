# The data are the 45 times to failure in Table 2 of J. L. Romeu, "Empirical Assessment of Weibull Distribution",
# Reliability Analysis Center, START sheet, volume 10, number 3. That paper names no unit of time.
extends: _shared.yaml
title: Weibull assessment of 45 device lives
product: {name: Life test data published by J. L. Romeu in the RAC START series}
mission_times: [3]
warranty_times: [1]
datasets:
  - name: START sheet
    file: data/start-sheet.csv
