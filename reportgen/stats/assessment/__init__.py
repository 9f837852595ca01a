"""Goodness-of-fit tests of the life distributions.

`assess.py` tests the Weibull by the seven properties of Romeu's START sheet, with p-values from a parametric bootstrap.
`any_model.py` tests every other model.
"""
