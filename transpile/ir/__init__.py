"""The intermediate representation: plain data that the passes read and fill in.

`nodes` has the commands and words, `bodies` what is known about each proc or script, and
`program` what is known about a file. Nothing here imports another layer of the compiler.
"""
