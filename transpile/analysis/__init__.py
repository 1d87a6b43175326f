"""The passes. Each answers one question about a whole program, in fields of the IR.

    variables      how each body uses each variable
    bindings       which commands change what a name means, and which files come in
    names          what each call calls, from the `meanings` of its word
    literals       which literals will be run as scripts or applied as lambdas
    effects        which bodies need frames and loop guards, from `local_effects`
    sharing        which variables other code can reach, as the passes above find out
    attributes     which links are spelled `owner.name`
    types          how each value is held, after `conversions` has decided on parameters
    ownership      which lists and dicts can be changed in place
    notes          what is left to port

`survey` runs them in that order. `linking` carries what one file does to the others.
This layer imports `reading` and `ir`.
"""
