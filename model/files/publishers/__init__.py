"""Takes a time series as its publisher wrote it into a case.

    downloads  a file -> its tables
    forms      a layout, as a file declares it
    reading/   a table -> columns of values over intervals, by the form that fits or else by its titles
    roles      a column -> a zone or line of the case, or a reason to leave it out (with zone_names, titles)
    measures   several columns for one zone or line -> those to use
    borders    a border's directions, checked against its net column
    units      its numbers -> MW or €/MWh
    doubts     values that cannot be what they are taken for -> a question
    alignment  the file and the case -> one run of steps (with resampling)
    values     the columns -> the case's series, with gaps filled on request

`plans` runs these and says what each understood. What is unclear becomes a `Choice` among `options`.
"""
