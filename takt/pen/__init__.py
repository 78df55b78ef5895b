"""The periodic event network, and what can be said of it without searching."""
