"""From observed values to estimates of the total. Nothing here knows a design.

Every estimator works on a batch, one sample to a row, and returns `Totals`.
"""
