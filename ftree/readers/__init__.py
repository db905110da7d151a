"""From files to the domain.

`loading` picks a reader for each file from the table in `formats`. Each reader, in a package of its
own, hands the parts of its file to the one `ModelBuilder` in `builder`.
"""
