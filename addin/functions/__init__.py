"""The BH_ worksheet functions."""
