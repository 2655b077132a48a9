"""Study files, sweeps, sampling and stored results."""
