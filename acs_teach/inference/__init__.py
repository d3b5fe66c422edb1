"""What holds over all samples: exact moments, distributions, coverage and simulation.

Everything here works through a `SampleSpace`: a design laid on one population.
"""
