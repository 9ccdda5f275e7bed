"""A class's room: who sits in it, what it is asked, and what it hands in.

store     the SQLite file and the host's key     limits    how much a room takes
records   what is asked and answered             rooms     rooms and seats
sheets    votes and hand-ins as CSV

docs/reference/rooms.md says what is stored.
"""
