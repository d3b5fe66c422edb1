"""What holds over all samples: exact moments, distributions, coverage and simulation.

Everything here works through a `Plan`, which a design provides.
"""
