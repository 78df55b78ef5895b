"""The datasets of LinTim."""
