"""Small markets for a class."""
