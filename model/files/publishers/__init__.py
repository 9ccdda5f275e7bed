"""Takes a time series as Nord Pool, ENTSO-E, Energinet or Fingrid publish it into a case.

    downloads  a file -> its tables
    columns    a table -> titled columns of values over intervals (with time_columns and long_tables)
    roles      a column -> a zone or line of the case, or a reason to leave it out (with zone_names, titles)
    units      its numbers -> MW or €/MWh
    alignment  the file and the case -> one run of steps (with resampling)
    values     the columns -> the case's series, with gaps filled on request

`plans` runs these and says what each understood. What is unclear becomes a `Choice` among `options`.
"""
