"""The arithmetic of a conflict put into words, with a module for each kind of proof."""
