"""The workbench: a local server and its page. It uses nothing of takt but the public API."""
