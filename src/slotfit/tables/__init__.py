"""Reading and writing files and dataframes.

Reading goes: bytes (`source`) -> a `Table` of cells (`delimited`, `sheets`, `records`) -> columns
by role (`roles`) -> times (`cells`) -> a Problem (`jobs`). Writing goes: an answer -> a frame
(`frames`) -> a file (`write`).
"""
