"""Cases in and out of files.

A case is read in layers, each of which adds to one report of problems and carries on:

    sources  a folder or ZIP -> named files
    grids    a file -> text cells with their row numbers
    cells    a grid -> a table of numbers, names and times (with times, by the columns in schema)
    checks   the tables, one by one and against each other
    tables   the tables -> a Case, and back

`folders` runs the layers and writes case folders, and `library` keeps the installed cases.
`authors` and `download` make the 2017 case from the authors' files.
"""
