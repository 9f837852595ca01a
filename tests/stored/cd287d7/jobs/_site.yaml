organisation: Test works (simulated data)
date: 2026-02-02
template: dossier
confidence: 90%
