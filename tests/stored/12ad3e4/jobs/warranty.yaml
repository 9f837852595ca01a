template: dossier
unit: months
datasets:
  - name: Failures after it
    file: data/warranty.csv
    warranty: 12
    requirements: [{reliability: 0.6, at: 24, confidence: 0.9}]
  - name: Renewals
    file: data/renewals.csv
    repeats: renewal
    warranty: 12
    requirements: [{reliability: 0.58, at: 12, confidence: 0.9}]
