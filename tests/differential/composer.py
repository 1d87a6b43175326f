"""Fills templates: picks rules, declares variables on first use, and writes bodies.

A variable's name fixes its type, and a proc's name fixes its signature, so any link or
any way of resolving a name gives a valid program. A proc calls only names that are
older than its own, or itself a counted number of times, so calls end.
"""

import re
from dataclasses import dataclass, field, replace

import number_rules  # noqa: F401
import statement_rules
import value_rules  # noqa: F401
import variable_rules  # noqa: F401
from fragments import fragment, sequence
from productions import RULES

NAMES = {"I": "in", "X": "xy", "S": "st", "L": "lm", "D": "de", "A": "ab"}
KINDS = {"I": "int", "X": "num", "S": "word", "L": "list", "D": "dict"}
# What each kind of block needs, what it allows, and what it rules out.
BLOCKS = {
    "body": ({"nest"}, set(), set()),
    "guarded": ({"nest"}, {"caught"}, set()),
    "loop": ({"nest"}, {"loop"}, set()),
    "longloop": ({"nest", "grow"}, {"loop"}, {"grow"}),
    "lambda": ({"nest"}, set(), set()),
}
VARIABLE = re.compile(r"\+?[A-Z]\d?")
# Phrases and statements, after which a body grows no deeper.
FUEL = 22


@dataclass
class Variables:
    """Those of a proc or a namespace, and the statements that set them up."""

    namespace: str | None = None
    names: list = field(default_factory=list)
    setup: list = field(default_factory=list)


@dataclass
class Signature:
    name: str
    parameters: list  # of (variable, how): "value", "name", "default" or "rest"
    result: str
    needs: frozenset
    homes: list = field(default_factory=list)  # namespaces that have it
    receivers: list = field(default_factory=list)  # objects that have it as a method


@dataclass(frozen=True)
class Place:
    """Where a phrase stands."""

    variables: Variables
    namespace: str
    allows: frozenset
    callees: tuple = ()
    result: str = "word"
    temporaries: tuple = ()  # (type, name) of the variables of enclosing templates
    nesting: int = 0
    receiver: str | None = None  # the object, in a method


def type_of(name):
    return next(letter for letter, names in NAMES.items() if name in names)


def qualified(namespace, name):
    return f"{namespace.removesuffix('::')}::{name}"


def needs_of(rule):
    holes = [hole.partition(":")[0] for hole in rule.pieces[1::2]]
    return rule.needs.union(*(BLOCKS[hole][0] for hole in holes if hole in BLOCKS))


def is_leaf(rule):
    return all(VARIABLE.fullmatch(hole) or hole[0] == "@" for hole in rule.pieces[1::2])


CHOICES = {
    kind: [(rule, needs_of(rule), is_leaf(rule)) for rule in rules]
    for kind, rules in RULES.items()
}
TOPICS = sorted({rule.topic for rules in RULES.values() for rule in rules})


class Composer:
    def __init__(self, random):
        self.random = random
        self.helpers = {}
        self.namespaces = {"::": Variables("::")}
        self.has_ensembles = self.chance(0.1)
        self.serial = 0
        self.fuel = FUEL
        self.menus = {}
        # Each program dwells on a few topics, so that their features meet.
        self.emphasis = {topic: random.choice((0.1, 0.4, 1, 1)) for topic in TOPICS}
        self.emphasis.update(dict.fromkeys(random.sample(TOPICS, 3), 4))
        self.emphasis.update(core=1, calls=random.choice((1, 2)))

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, *choices):
        return self.random.choice(choices)

    def fresh(self, stem):
        self.serial += 1
        return f"{stem}{self.serial}"

    def helper(self, name):
        self.helpers[name] = statement_rules.HELPERS[name]
        return statement_rules.HELPER_WORDS.get(name, name)

    def phrase(self, kind, place, depth=2, **bound):
        self.fuel -= 1
        leaf = kind != "statement" and (depth <= 0 or self.fuel <= 0)
        allows = place.allows
        if self.fuel <= 0 or place.nesting >= 2:
            allows -= {"nest"}
        (rule,) = self.random.choices(*self.menu(kind, allows, leaf))
        parts = list(rule.pieces)
        for position in range(1, len(parts), 2):
            parts[position] = self.fill(parts[position], place, depth, bound)
        return fragment(kind, *parts)

    def menu(self, kind, allows, leaf):
        if (key := (kind, allows, leaf)) not in self.menus:
            usable = [choice for choice in CHOICES[kind] if choice[1] <= allows]
            leaves = [rule for rule, _, is_leaf in usable if leaf and is_leaf]
            rules = leaves or [rule for rule, _, _ in usable]
            weights = [rule.weight * self.emphasis[rule.topic] for rule in rules]
            self.menus[key] = rules, weights
        return self.menus[key]

    def fill(self, hole, place, depth, bound):
        name, _, result = hole.partition(":")
        if VARIABLE.fullmatch(hole):
            if hole not in bound:
                bound[hole] = self.name_for(hole, place)
            return bound[hole]
        if hole.startswith("@"):
            return self.helper(hole[1:])
        if name == "call":
            return self.call(result, place, depth)
        if name in ("view", "change"):
            variable = self.fill(result, place, depth, bound)
            return self.phrase(f"{name}-{result}", place, **{result: variable})
        if name == "lambda":
            return self.lambda_(result, place)
        if name in BLOCKS:
            new = [(key[1], value) for key, value in bound.items() if key[0] == "+"]
            _, allowed, ruled_out = BLOCKS[name]
            inner = replace(
                place,
                allows=(place.allows | allowed) - ruled_out,
                temporaries=(*place.temporaries, *new),
                nesting=place.nesting + 1,
            )
            return self.block(inner, result)
        if hole == "result":
            return self.phrase(place.result, place, 1)
        # Brackets around a command add no depth of their own.
        return self.phrase(hole, place, depth if "-command" in hole else depth - 1)

    def block(self, place, result):
        count = self.pick(0, 1) if result else self.pick(1, 1, 2, 2, 3)
        statements = [self.phrase("statement", place) for _ in range(count)]
        if not result:
            return sequence(statements, "; ")
        last = self.phrase(f"{result}-command", place, 1)
        lead = sequence(
            [fragment("lead", each, "; ") for each in statements], "", "leads"
        )
        return fragment(f"{result}-block", lead, last)

    def name_for(self, hole, place):
        if hole.startswith("+"):
            return self.fresh(NAMES[hole[1]][0])
        if hole == "C":
            return self.fresh("c")
        return self.variable(hole[0], place, another=hole.endswith("2"))

    def variable(self, letter, place, another=False):
        temporaries = [name for each, name in place.temporaries if each == letter]
        if temporaries and self.chance(0.5):
            return self.pick(*temporaries)
        if letter == "I" and self.chance(0.03):
            return f"{self.variable('A', place)}({self.pick(0, 1, 2)})"
        if self.chance(0.04):
            namespace = self.pick(*self.namespaces)
            return qualified(namespace, self.shared(namespace, letter))
        known = [name for name in NAMES[letter] if name in place.variables.names]
        if known and self.chance(0.4 if another else 0.9):
            return self.pick(*known)
        name = self.pick(*NAMES[letter])
        self.declare(name, place.variables, place.namespace)
        return name

    def shared(self, namespace, letter):
        """The name of a namespace variable of some type."""
        name = self.pick(NAMES[letter][0], *NAMES[letter])
        self.declare(name, self.namespaces[namespace], namespace)
        return name

    def declare(self, name, variables, namespace):
        if name in variables.names:
            return
        letter = type_of(name)
        twins = [other for other in NAMES[letter] if other in variables.names]
        variables.names.append(name)
        if variables.namespace not in (None, "::"):
            setup = fragment("setup", f"variable {name}; ", self.start(name))
        elif twins and self.chance(0.2):
            command = self.pick("upvar 0", "upvar 0", None) or self.helper("alias")
            setup = f"{command} {twins[0]} {name}"
        elif variables.namespace is None and self.chance(0.25):
            setup = self.link(name, namespace)
        else:
            setup = self.start(name)
        variables.setup.append(setup)

    def start(self, name):
        nowhere = Place(Variables(), "::", frozenset())
        fuel, self.fuel = self.fuel, FUEL
        setup = self.phrase(f"start-{type_of(name)}", nowhere, V=name)
        self.fuel = fuel
        return setup

    def link(self, name, namespace):
        if self.chance(0.7):
            home = self.pick(namespace, namespace, "::")
            self.declare(name, self.namespaces[home], home)
            return f"global {name}" if home == "::" else f"variable {name}"
        home = self.pick(*self.namespaces)
        target = self.shared(home, type_of(name))
        return self.pick(
            f"upvar #0 {qualified(home, target)} {name}",
            f"namespace upvar {home} {target} {name}",
        )

    def call(self, result, place, depth):
        fitting = [
            signature
            for signature in place.callees
            if result in ("any", signature.result) and signature.needs <= place.allows
        ]
        if not fitting:
            kind = "int" if result == "any" else result
            return self.phrase(f"{kind}-command", place, 0)
        return self.call_of(self.pick(*fitting), place, depth)

    def call_of(self, signature, place, depth=2):
        parts = [self.spelling(signature, place)]
        for name, how in signature.parameters:
            letter = type_of(name)
            if how == "name":
                parts += " ", self.variable(letter, place)
            elif how == "rest":
                parts += " ", self.pick("", "p 0x1", "{*}{1 {2 3}}")
            elif how == "value" or self.chance(0.5):
                parts += " ", self.phrase(KINDS[letter], place, depth - 1)
        return fragment(f"{signature.result}-command", *parts)

    def spelling(self, signature, place):
        name = signature.name
        if signature.receivers:
            own = place.receiver in signature.receivers
            return f"{'my' if own else self.pick(*signature.receivers)} {name}"
        if {"::", place.namespace} & {*signature.homes} and self.chance(0.85):
            return name
        home = self.pick(*signature.homes)
        if self.has_ensembles and home != "::":
            return f"{home} {name}"
        full = qualified(home, name)
        return full if self.chance(0.5) else full.removeprefix("::")

    def lambda_(self, result, place):
        namespace = self.pick("::", "::", *self.namespaces)
        inner = Place(
            Variables(names=["i"]),
            namespace,
            place.allows - {"loop"} | {"proc"},
            place.callees,
            result,
            nesting=place.nesting + 1,
        )
        body = self.block(inner, result)
        setup = [fragment("lead", each, "; ") for each in inner.variables.setup]
        ending = "}}" if namespace == "::" else f"}} {namespace}}}"
        return fragment("lambda", "{i {", sequence(setup, "", "leads"), body, ending)

    def dump(self, names):
        """A statement that prints variables."""
        words = [
            (
                f"[lsort -stride 2 [array get {name}]]"
                if name[-1] in NAMES["A"]
                else f"${name}"
            )
            for name in names
        ]
        return fragment("statement", "puts [list ", sequence(words, " ", "words"), "]")

    def body(self, signature, place, count):
        """The braced body of a proc or method."""
        self.fuel = FUEL
        statements = []
        for name, how in signature.parameters:
            place.variables.names.append(name)
            if how == "name":
                level = self.pick("1 ", "1 ", "")
                place.variables.setup.append(f"upvar {level}${name}Name {name}")
                if self.chance(0.4):
                    statements.append(f"puts ${name}Name")
            elif how == "rest":
                place.variables.setup.append(f"set {name} $args")
        statements += [self.phrase("statement", place) for _ in range(count)]
        self.fuel = max(self.fuel, 4)
        if signature.homes and self.chance(0.08):
            statements.append(self.recursion(signature, place))
        ending = self.ending(signature.result, place)
        if self.chance(0.7):
            statements.append(self.dump(place.variables.names))
        lines = [sequence(place.variables.setup, "; "), *statements, ending]
        return fragment("body", "{\n    ", sequence(lines, "\n    "), "\n}")

    def recursion(self, signature, place):
        """A proc's call of itself, which a global counter keeps from going on."""
        opening = (
            f"if {{[incr ::{self.fresh('c')}] < 3}} {{{self.pick('puts', 'return')} ["
        )
        return fragment("statement", opening, self.call_of(signature, place), "]}")

    def ending(self, result, place):
        if self.chance(0.55):
            return fragment("statement", "return ", self.phrase(result, place))
        if self.chance(0.1):
            return fragment(
                "statement", "tailcall string cat ", self.phrase(result, place)
            )
        return fragment("statement", self.phrase(f"{result}-command", place))
