"""Summaries of a cleared year: by day and month, by link, and against what was observed."""
