# The model is from S. N. Luko and D. V. Neubauer, "The Weibull Model: Building on Reliability" (ASTM Data Points).
# Its 25 times to failure are not published, so the job gives the parameters and fits nothing.
extends: _shared.yaml
title: Warranty returns under a given model
product: {name: "Aerospace device, as modelled by Luko and Neubauer"}
unit: cycles
mission_times: [50, 100, 500, 1000, 2000, 3000, 4000]
warranty_times: [1500]
datasets:
  - name: Published model
    weibull: {shape: 3.084, scale: 8472}
