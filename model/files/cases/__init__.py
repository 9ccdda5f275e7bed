"""The case format. A case is read in steps, each of which adds to one report of problems and carries on:

    finding   the files, or a workbook's sheets -> the settings and the tables of a case
    parsing   a sheet -> a table of names, numbers and times
    spelling  references in any letter case -> the names as defined
    checks    the tables, one by one and against each other (with step_checks)
    tables    the tables -> a Case, and back

`storage` runs the steps and writes what `packing` makes, and `library` keeps the installed cases.
"""
