"""Whole tasks, each of many clearings."""
