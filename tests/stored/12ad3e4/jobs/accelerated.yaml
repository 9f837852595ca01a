template: dossier
unit: hours
mission_times: [10000]
requirements: [{name: Five years, reliability: 0.95, at: 43800, confidence: 0.9}]
datasets:
  - name: Weibull
    file: data/levels.csv
    stresses: &stresses
      - {column: Temperature (°C), relation: arrhenius, unit: C, use: 55}
      - {column: Voltage (V), relation: power, use: 400}
  - name: Lognormal
    file: data/levels.csv
    model: lognormal
    accept_model: Usual for this mechanism
    stresses: *stresses
