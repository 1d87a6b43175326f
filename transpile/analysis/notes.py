"""Lists what is left to port, for the report and for `--strict`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tcl2py import diagnostics
from tcl2py.diagnostics import Diagnostic
from tcl2py.grammar.nodes import Command, Word
from tcl2py.grammar.parsing import parse_script
from tcl2py.ir.bodies import CallSite
from tcl2py.ir.nodes import Builtin, Literal, Node
from tcl2py.ir.program import Program
from tcl2py.reading.words import sole_command
from tcl2py.runtime.core.catalog import FAMILY_OF, NAMESPACE_FAMILIES
from tcl2py.runtime.core.names import tail_of

from .bindings import required_package
from .effects import looks_like_script
from .meanings import Meanings

_OBJECT_COMMANDS = frozenset(("my", "self", "next", "nextto"))
_SNIT_COMMANDS = frozenset(
    "from install installhull mymethod myproc mytypemethod mytypevar myvar"
    " typevariable".split()
)
_LACKING_BUILTINS = {
    "load": "binary extensions (load)",
    "unload": "binary extensions (unload)",
}
_READS_TRACE = re.compile(r"(?m)^[^#\n]*?(\$(?:::)?errorInfo|-errorline|info frame)")
_TODOS = {
    diagnostics.RUN_TIME_COMPILE: "{} runs text that is made here, and is still Tcl",
    diagnostics.UNSUPPORTED: "there is no support for {}",
    diagnostics.SCRIPT_FOR_HOST: '"{}" is given a script, which its host does not run',
}
_LACKING_FAMILIES = ("tcl::unsupported::", "thread::", "tsv::", "tpool::")
_LACKING_PACKAGES = ("Tk", "Thread", "Expect", "Itcl")
_OWN_PACKAGES = ("Tcl", "TclOO", "zlib", "msgcat", "platform", "tcltest")
# The commands of extensions that are not provided: whole names, and how names start.
_EXTENSIONS = {
    "Tk": (
        "bind bindtags button canvas checkbutton clipboard destroy entry font frame grab"
        " grid label labelframe listbox menu menubutton pack panedwindow radiobutton"
        " scrollbar spinbox tk tkwait toplevel winfo wm".split(),
        ("ttk::", "tk_", "tk::"),
    ),
    "Expect": (
        "expect interact log_user send send_user spawn".split(),
        ("exp_", "expect_"),
    ),
    "Itcl": ([], ("itcl::", "itcl_", "itk::")),
}


def take_notes(program: Program, meanings: Meanings) -> None:
    taker = _NoteTaker(program, meanings)
    for body in program.bodies:
        for call in body.calls:
            for site in call.with_forwarded():
                taker.call(site)
        pending: list[Node] = [body.node]
        while pending:
            node = pending.pop()
            pending += node.children()
            if type(node) is Builtin and node.name in _LACKING_BUILTINS and node.site:
                taker.add(
                    diagnostics.UNSUPPORTED, _LACKING_BUILTINS[node.name], node.site
                )
    for seen in program.sightings:
        name = required_package(seen.words) if seen.command == "package" else None
        if name is not None:
            taker.package(name, seen.line, seen.column)
    if program.options.port:
        program.notes += dict.fromkeys(_todos(program))


def _todos(program: Program) -> Iterator[Diagnostic]:
    """What a person should look at in ported code."""
    for note in program.notes:
        if note.code in _TODOS:
            reason = _TODOS[note.code].format(note.message)
            yield note._replace(code=diagnostics.TODO, message=reason)
    for found in _READS_TRACE.finditer(program.text):
        line = program.text.count("\n", 0, found.end()) + 1
        column = len(found[0]) - len(found[1]) + 1
        reason = "this has Python's line numbers now, and no texts of commands"
        yield Diagnostic(diagnostics.TODO, reason, line, column)
    for body in program.bodies:
        for site in body.calls:
            scripts = (
                type(w) is Literal and looks_like_script(w) for w in site.arguments
            )
            if site.name and not (site.known or site.targets) and any(scripts):
                reason = f'the script that "{site.name}" is given is still Tcl'
                yield Diagnostic(diagnostics.TODO, reason, site.line, site.column)


class _NoteTaker:
    def __init__(self, program: Program, meanings: Meanings) -> None:
        self.program = program
        self.meanings = meanings
        bindings = program.bindings
        names = (*meanings.defined, *bindings.rebound, *bindings.ensembles)
        self.defined = set(map(tail_of, names)) | meanings.unplaced | _OBJECT_COMMANDS
        self.uses_expect = "Expect" in program.required or program.filename.endswith(
            ".exp"
        )

    def note(self, code: str, message: str, line: int, column: int) -> None:
        self.program.notes.append(Diagnostic(code, message, line, column))

    def add(self, code: str, message: str, command: Command) -> None:
        self.note(code, message, *command.source.position(command.start))

    def package(self, name: str, line: int, column: int) -> None:
        program = self.program
        if name in program.provided or name in program.options.surroundings.packages:
            return
        if name in _LACKING_PACKAGES:
            self.note(diagnostics.UNSUPPORTED, f"the package {name}", line, column)
        elif name not in _OWN_PACKAGES:
            self.note(diagnostics.MISSING_PACKAGE, name, line, column)

    def call(self, site: CallSite) -> None:
        name, body = site.name, site.caller
        if name is None or name in body.foreign_commands:
            return
        if body.foreign_commands and name in _SNIT_COMMANDS:
            return
        scripts = [
            w for w in site.arguments if type(w) is Literal and looks_like_script(w)
        ]
        if site.host is not None:
            if scripts and not site.host.signature.sees_caller:
                warning = f'"{name}" is given a script, but its host takes no block'
                position = site.line, site.column
                self.program.warnings.append(
                    Diagnostic(diagnostics.SCRIPT_FOR_HOST, warning, *position)
                )
                self.note(diagnostics.SCRIPT_FOR_HOST, name, *position)
        elif self._is_undefined(body.namespace, name):
            self._undefined(name, site.line, site.column)
            for script in scripts:
                self._commands_in_block(body.namespace, script.word)

    def _is_undefined(self, namespace: str | None, name: str) -> bool:
        plain = name.removeprefix("::")
        if (
            self.meanings.of(namespace or "::", name).is_defined
            or plain in self.meanings.hosts
        ):
            return False
        if plain == "load" or plain.startswith(_LACKING_FAMILIES):
            return True  # a `load` that is not the built-in one is a tool's
        if tail_of(name) in self.defined or plain in FAMILY_OF:
            return False
        if plain.rpartition("::")[0] in NAMESPACE_FAMILIES:
            return False
        return not plain.startswith(("tcl::", "oo::")) or "mathfunc" in plain

    def _undefined(self, name: str, line: int, column: int) -> None:
        plain = name.removeprefix("::")
        code, message = diagnostics.UNDEFINED_COMMAND, name
        if plain.startswith(_LACKING_FAMILIES):
            code, message = diagnostics.UNSUPPORTED, plain
        for extension, (names, prefixes) in _EXTENSIONS.items():
            # A tool may well have a `send` of its own.
            is_meant = extension != "Expect" or self.uses_expect or plain != "send"
            if is_meant and (plain in names or plain.startswith(prefixes)):
                code, message = diagnostics.UNSUPPORTED, f"{extension} ({name})"
        self.note(code, message, line, column)

    def _commands_in_block(self, namespace: str | None, block: Word | None) -> None:
        """A script that an undefined command is given will want the tool's commands too."""
        for command in _commands_in(block):
            name = command.words[0].text or ""
            is_name = name.replace("::", "_").isidentifier()
            if is_name and self._is_undefined(namespace, name):
                self._undefined(name, *command.source.position(command.start))


def _commands_in(block: Word | None) -> Iterator[Command]:
    script = None if block is None else parse_script(block)
    pending = [] if script is None or script.fault else list(script.items)
    while pending:
        command = pending.pop()
        if isinstance(command, Command):
            yield command
            pending += filter(None, map(sole_command, command.words))
            last = command.words[-1]
            if last.braced and looks_like_script(Literal((), str(last.text), last)):
                if command.words[0].text not in ("expr", "switch", "set", "puts"):
                    yield from _commands_in(last)
