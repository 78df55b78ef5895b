"""The version of takt, which results, reports and cluster workers state."""

__version__ = "0.1.0"
