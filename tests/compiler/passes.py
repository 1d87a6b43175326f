"""Takes a small Tcl text through the compiler as far as one pass, and no further."""

from tcl2py.analysis.attributes import choose_attributes
from tcl2py.analysis.bindings import find_bindings
from tcl2py.analysis.effects import settle_effects
from tcl2py.analysis.survey import ParsedFile, read_and_resolve
from tcl2py.analysis.types import infer_types
from tcl2py.analysis.variables import count_variables
from tcl2py.ir.program import Program
from tcl2py.options import Options
from tcl2py.reading.commands import new_reader

NAME = "main.tcl"


def read(text, is_shadowed=lambda resolution: False, **options):
    program = Program(text, NAME, Options(**options))
    ParsedFile(text, NAME).read(new_reader(program, is_shadowed, {}))
    return program


def counted(text, **options):
    program = read(text, **options)
    for body in program.bodies:
        count_variables(program, body)
    return program


def bound(text, **options):
    program = counted(text, **options)
    find_bindings(program)
    return program


def resolved(text, filename=NAME, **options):
    """The program and its Meanings."""
    reading = ParsedFile(text, filename).read
    return read_and_resolve(text, filename, Options(**options), reading, {})


def settled(text, filename=NAME, **options):
    program, meanings = resolved(text, filename, **options)
    settle_effects(program, meanings)
    return program


def typed(text, **options):
    program = settled(text, **options)
    choose_attributes(program)
    infer_types(program)
    return program


def proc(program, name="f"):
    """The body of the one proc with that name, as it is written."""
    (body,) = (each.body for each in program.definitions if each.body.name == name)
    return body


def nodes(root, kind):
    """The nodes of a class under `root`, in the order of the text."""
    found = [root] if isinstance(root, kind) else []
    return found + [node for child in root.children() for node in nodes(child, kind)]


def last_command(body):
    return body.node.commands[-1]
