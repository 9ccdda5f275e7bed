"""Cases in and out of files.

A case is read in layers, each of which adds to one report of problems and carries on:

    sources   a folder, ZIP or upload -> named files
    finding   the files, or a workbook's sheets -> the settings and the tables of a case
    grids     a file -> text cells with their row numbers (by text, delimited, sheets and markup)
    cells     a grid -> a table of names, numbers and times (by numbers, dates and times)
    spelling  references in any letter case -> the names as defined
    checks    the tables, one by one and against each other, within the limits
    tables    the tables -> a Case, and back

`folders` runs the layers and writes what `packing` makes, and `library` keeps the installed cases.
`authors` and `download` make the 2017 case from the authors' files, and `provenance` recognises it.
"""
