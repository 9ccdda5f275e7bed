"""What surrounds every page: the header, the row of controls, the notices and the routing."""
