"""Random Tcl programs that end, and print everything that they compute."""

import re

VALUES = (
    "0 1 2 3 5 7 -1 -4 12 255 2.5 -0.5 1.0 007 0x10 1.50 1e2 abc {} {a b} {1 2 3} true"
    " {4 5 6 7} {k 1 j 2} end 99999999999999999999"
)
LITERALS = re.findall(r"\{[^}]*\}|\S+", VALUES)
SMALL = ["0", "1", "2", "3", "4"]
NAMES = ["a", "b", "c", "len", "x"]
OPERATORS = "+ + - - * / % < <= > >= == != eq ne && || & | ^ in".split()

HELPERS = """
proc bump {name {by 1}} {upvar 1 $name value; incr value $by}
proc push {name item} {upvar 1 $name items; lappend items $item; return}
proc twice {n} {expr {$n * 2}}
proc half {n} {if {$n > 1} {return [expr {$n / 2}]}; return $n}
proc same {value} {return $value}
proc label {value} {return "<$value>"}
proc nothing {} {}
proc stop {} {return -code break}
proc fail {why} {return -code error -errorcode {MY FAULT} $why}
proc again {count body} {for {set i 0} {$i < $count} {incr i} {uplevel 1 $body}}
"""


class Generator:
    def __init__(self, random):
        self.random = random
        self.loops = 0
        self.counters = 0
        self.readable = list(NAMES)
        self.exotic = False

    def pick(self, *choices):
        return self.random.choice(choices)

    def name(self):
        return self.pick(*NAMES)

    def variable(self):
        return "$" + self.pick(*self.readable)

    def operand(self, depth):
        kind = self.random.randrange(10)
        if kind < 4:
            return self.variable()
        if kind < 7 or depth <= 0:
            return self.pick(*SMALL, "-3", "2.5", "0x1f", "10")
        if kind == 7:
            return f"[{self.query(depth - 1)}]"
        return f"({self.expression(depth - 1)})"

    def expression(self, depth=2):
        left, right = self.operand(depth), self.operand(depth)
        kind = self.random.randrange(14)
        if kind == 0:
            return f"{self.pick('-', '!', '~')}{left}"
        if kind == 1:
            return f"{left} ? {right} : {self.operand(depth)}"
        if kind == 2:
            return f"{self.pick('abs', 'int', 'double', 'round', 'entier')}({left})"
        if kind == 3:
            return f"{self.pick('min', 'max')}({left}, {right})"
        if kind == 4:
            return f"{left} {self.pick('<<', '>>', '**')} {self.pick(*SMALL)}"
        return f"{left} {self.pick(*OPERATORS)} {right}"

    def word(self, depth=2):
        kind = self.random.randrange(10)
        if kind < 3:
            return self.variable()
        if kind < 6 or depth <= 0:
            return self.pick(*LITERALS, *SMALL * 3)
        if kind == 6:
            return f'"{self.variable()}{self.pick("", " ", "-")}{self.variable()}"'
        if kind == 7:
            return f"[{self.update(depth - 1)}]"
        return f"[{self.query(depth - 1)}]"

    def index(self):
        return self.pick(*SMALL, "end", "end-1", "-1", self.variable())

    def query(self, depth):
        def word():
            return self.word(depth)

        def subject():
            return self.pick(self.variable(), self.variable(), word())

        return self.pick(
            lambda: f"expr {{{self.expression(depth)}}}",
            lambda: f"expr {{{self.expression(depth)}}}",
            lambda: f"llength {subject()}",
            lambda: f"lindex {subject()} {self.index()}",
            lambda: f"lrange {subject()} {self.index()} {self.index()}",
            lambda: f"list {word()} {word()}",
            lambda: f"list {{*}}{subject()} {word()}",
            lambda: f"string length {subject()}",
            lambda: f"string index {subject()} {self.index()}",
            lambda: f"string range {subject()} {self.index()} {self.index()}",
            lambda: f"string match {self.pick('a*', '*1*', '?', '2')} {subject()}",
            lambda: f"join {subject()} ,",
            lambda: f"split {subject()} { {} }",
            lambda: f"dict create k {word()} {word()} 1",
            lambda: f"dict get {subject()} k",
            lambda: f"dict exists {subject()} {word()}",
            lambda: f"info exists {self.name()}",
            lambda: f"{self.pick('twice', 'half', 'same', 'label')} {word()}",
            lambda: f"lmap x {subject()} {{{self.query(depth - 1) if depth else 'set x'}}}",
            lambda: f"apply {{n {{expr {{$n + 1}}}}}} {word()}",
            lambda: "nothing",
        )()

    def update(self, depth):
        name = self.name()
        return self.pick(
            lambda: f"set {name} {self.word(depth)}",
            lambda: f"set {name} [{self.query(depth)}]",
            lambda: f"set {name} {self.pick(*SMALL, '{}', '[list]', '[dict create]')}",
            lambda: f"incr {name}",
            lambda: f"incr {name} {self.word(depth)}",
            lambda: f"append {name} {self.word(depth)}",
            lambda: f"lappend {name} {self.word(depth)}",
            lambda: f"lappend {name} {self.word(depth)} {{*}}{self.variable()}",
            lambda: f"lset {name} {self.index()} {self.word(depth)}",
            lambda: f"dict set {name} {self.word(0)} {self.word(depth)}",
            lambda: f"dict incr {name} {self.pick('k', self.variable())}",
            lambda: f"dict lappend {name} k {self.word(depth)}",
            lambda: f"lassign {self.word(depth)} {name} {self.name()}",
        )()

    def block(self, depth):
        count = self.random.randint(1, 3)
        return "{" + "\n".join(self.statement(depth) for _ in range(count)) + "}"

    def loop_body(self, depth, counter=None):
        self.loops += 1
        self.readable += [counter] * 3 if counter else []
        body = self.block(depth)
        del self.readable[len(self.readable) - 3 * bool(counter) :]
        self.loops -= 1
        return body

    def loop(self, depth):
        self.counters += 1
        i = f"i{self.counters}"
        some = f"[lrange {self.word(1)} 0 2]"
        return self.pick(
            lambda: f"foreach {self.name()} {some} {self.loop_body(depth)}",
            lambda: f"foreach {i} {{1 2 3}} {self.loop_body(depth, i)}",
            lambda: f"foreach {{a b}} {some} x {{1 2}} {self.loop_body(depth)}",
            lambda: f"set {self.name()} [lmap {i} {some} {self.loop_body(depth, i)}]",
            lambda: f"for {{set {i} 0}} {{${i} < 3}} {{incr {i}}} {self.loop_body(depth, i)}",
            lambda: f"for {{set {i} 2}} {{${i} >= 0}} {{incr {i} -1}} {self.loop_body(depth, i)}",
            lambda: f"set {i} 0; while {{[incr {i}] < 3}} {self.loop_body(depth, i)}",
            lambda: f"dict for {{x {i}}} {{k 1 j 2}} {self.loop_body(depth, i)}",
        )()

    def jump(self):
        jumps = [f"return {self.word(1)}", f"error {self.word(0)}", "fail no"]
        if self.loops:
            jumps += ["break", "continue"] * 3 + ["stop"]
        return f"if {{{self.expression(1)}}} {{{self.pick(*jumps)}}}"

    def unusual(self, depth):
        name = self.name()
        return self.pick(
            lambda: f"unset -nocomplain {name}",
            lambda: f"bump {name}",
            lambda: f"push {name} {self.word(1)}",
            lambda: f"again 2 {{{self.update(1)}}}",
            lambda: f"set table({self.word(0).strip('{}').replace(' ', '')}) {self.word(1)}",
            lambda: f"regexp {{(\\d+)(.*)}} {self.word(1)} -> {name} {self.name()}",
            lambda: f"set {name} [expr {self.pick(*SMALL)}+[llength {self.variable()}]*2]",
        )()

    def statement(self, depth):
        kind = self.random.randrange(20 if depth > 0 else 10)
        if kind < 6:
            update = self.update(2)
            return f"catch {{{update}}}" if kind == 0 else update
        if kind < 8:
            return f"puts [list {self.word(2)}]"
        if kind == 8:
            return self.jump()
        if kind == 9:
            return self.unusual(depth) if self.exotic else self.update(1)
        inner = depth - 1
        if kind < 13:
            otherwise = self.pick("", f" else {self.block(inner)}")
            return f"if {{{self.expression()}}} {self.block(inner)}{otherwise}"
        if kind < 17:
            return self.loop(inner)
        return self.pick(
            lambda: f"puts [catch {self.block(inner)}]",
            lambda: f"if {{[catch {self.block(inner)}]}} {self.block(inner)}",
            lambda: f"try {self.block(inner)} on error {{}} {self.block(inner)}",
            lambda: f"try {self.block(inner)} trap MY {{}} {self.block(inner)} finally {{puts done}}",
            lambda: f"switch -- {self.word(1)} {{1 {self.block(inner)} 2 - abc {self.block(inner)}}}",
        )()

    def proc(self, name):
        """A proc, and calls of it that print its result or that it failed."""
        self.exotic = self.random.random() < 0.4
        opening = [
            f"set {n} {self.pick(*SMALL, *SMALL, '{}', '{1 2 3}')}" for n in NAMES[2:]
        ]
        body = [
            *opening,
            *(self.statement(2) for _ in range(self.random.randint(1, 4))),
        ]
        body.append("list $a $b $c $len $x")
        lines = [f"proc {name} {{a b}} {{\n" + "\n".join(body) + "\n}"]
        for choices in (SMALL, SMALL, LITERALS):
            call = f"{name} {self.pick(*choices)} {self.pick(*choices)}"
            lines.append(
                f'puts "{name}: [expr {{[catch {{{call}}} r] ? "failed" : [list $r]}}]"'
            )
        return "\n".join(lines) + "\n"


def program(random, procs):
    generator = Generator(random)
    return HELPERS + "".join(generator.proc(f"p{number}") for number in range(procs))
