template: dossier
unit: hours
requirements: [{b_life: 10, at_least: 120000, confidence: 0.9}]
datasets:
  - file: data/cells.csv
    stresses: [{column: Temperature, relation: arrhenius, unit: C, use: 40, coefficient: 0.9}]
