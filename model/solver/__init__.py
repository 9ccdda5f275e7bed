"""Clears hours given as plain arrays. It runs in worker processes, so nothing here imports pandas."""
