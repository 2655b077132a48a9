"""Checks on a pedestal whose foundation-beam bars end in heads (Masuo)."""

from colbase.models.pedestal._checks import PedestalChecks, checks

__all__ = ["PedestalChecks", "checks"]
