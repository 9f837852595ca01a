template: dossier
requirements: [{name: 100 FIT, mean_life: 1e7, confidence: 0.6}]
datasets:
  - file: data/burn-in.csv
    assumed_shape: 1
    stresses: [{tested: 125, relation: arrhenius, unit: C, use: 55, coefficient: 0.7}]
