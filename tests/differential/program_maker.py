"""Whole programs: procs, classes, namespaces and files, and the calls that use them."""

import random
from dataclasses import replace

from composer import (
    FUEL,
    KINDS,
    NAMES,
    Composer,
    Place,
    Signature,
    Variables,
    qualified,
)
from fragments import fragment, sequence

# Imports and aliases only go from an earlier namespace to a later one, so never in a ring.
NAMESPACES = ("::lib", "::lib::sub", "::app", "::")
# Built-ins that a namespace may hide, and bodies that give the same type of result.
HIDDEN_BUILTINS = {
    "join": "return joined",
    "llength": "return 1",
    "lreverse": "list reversed",
    "lindex": "return item",
    "split": "list a piece",
    "concat": "return $args",
}


def program(seed):
    """The program that a seed stands for, as a fragment."""
    return ProgramMaker(random.Random(seed)).program()


def lines(parts):
    return sequence(parts, "\n")


def statement(*parts):
    return fragment("statement", *parts)


class ProgramMaker(Composer):
    def __init__(self, random):
        super().__init__(random)
        self.signatures = []
        self.files = []
        self.allows = frozenset({"nest", "grow", self.pick("ordered", "unsets")})
        self.has_files = self.chance(0.25)
        for namespace in random.sample(NAMESPACES[:-1], self.pick(0, 0, 1, 2, 2, 3)):
            self.namespaces[namespace] = Variables(namespace)

    def program(self):
        top = Place(self.namespaces["::"], "::", self.allows | {"dynamic"})
        items = [self.new_proc(top), self.exercise(top)]
        items += [self.item(top) for _ in range(self.pick(2, 3, 3))]
        items += [self.exercise(top, each) for each in self.signatures[-2:]]
        shared = [
            qualified(namespace, name)
            for namespace, variables in self.namespaces.items()
            for name in variables.names
        ]
        items.append(self.dump(shared))
        if self.chance(0.03):
            items.append(
                self.pick("exit 3", "error {the end}", "try {exit} finally {puts late}")
            )
        # Only now is it known which helpers and variables the program uses.
        setup = [self.namespace_setup(namespace) for namespace in self.namespaces]
        main = lines([*self.helper_definitions(), *setup, *items])
        return fragment("program", main, "\n", sequence(self.files, "", "files"))

    def helper_definitions(self):
        self.helpers.pop("folder", None)
        definitions = lines(self.helpers.values())
        if not self.has_files:
            return [definitions]
        if self.chance(0.6):
            definitions = self.sourced(definitions)
        self.helper("folder")
        return [self.helpers["folder"], definitions]

    def namespace_setup(self, namespace):
        setup = self.namespaces[namespace].setup
        if namespace == "::":
            return sequence(setup, "; ")
        ensemble = "namespace ensemble create" if self.has_ensembles else ""
        inner = sequence(["namespace export *", ensemble, *setup], "; ")
        return statement(f"namespace eval {namespace} {{", inner, "}")

    def item(self, place):
        """Something that stands at the level of a file."""
        makers = {self.new_proc: 5, self.top_statement: 2, self.class_: 0.8}
        if self.procs():
            makers[self.redefinition] = 1.5
            if len(self.namespaces) > 1:
                makers[self.rebinding] = 5
        if self.has_files and not self.files and not place.nesting:
            makers[self.library] = 12
        (make,) = self.random.choices(list(makers), list(makers.values()))
        return make(place)

    def procs(self):
        return [signature for signature in self.signatures if signature.homes]

    def calling(self, place):
        self.fuel = FUEL // 2
        return replace(place, callees=tuple(self.signatures))

    def top_statement(self, place):
        if place.variables.namespace == "::" and self.chance(0.3):
            namespace = self.pick(*self.namespaces)
            inner = replace(
                place, variables=self.namespaces[namespace], namespace=namespace
            )
            statements = self.block(self.calling(inner), "")
            return self.inside(namespace, place, statements)
        place = self.calling(place)
        return lines(self.phrase("statement", place) for _ in range(2))

    def exercise(self, place, signature=None):
        """Call a proc or method and print its result."""
        signature = signature or self.signatures[-1]
        call = self.call_of(signature, self.calling(place), 1)
        printing = statement("puts [", call, "]")
        if "caught" in signature.needs or self.chance(0.15):
            return statement("if {[catch {", printing, '} why]} {puts "error: $why"}')
        return printing

    def inside(self, namespace, place, content):
        if namespace == place.namespace:
            return content
        prefix = qualified(place.namespace, "")
        if namespace != "::" and self.chance(0.6):
            namespace = namespace.removeprefix(prefix)
        return statement(f"namespace eval {namespace} {{", content, "}")

    def signature(self, stem):
        names = self.random.sample("inxysldal", self.pick(0, 1, 1, 2, 2, 3))
        parameters = [
            (name, "name" if name == "a" or self.chance(0.25) else "value")
            for name in dict.fromkeys(names)
        ]
        if self.chance(0.2):
            parameters.append(self.pick(("t", "default"), ("m", "rest")))
        needs = {"grow"} if self.chance(0.75) else set()
        if self.chance(0.1):
            needs.add("caught")
        result = self.pick("int", "num", *KINDS.values())
        return Signature(self.fresh(stem), parameters, result, frozenset(needs))

    def routine(self, signature, namespace, count, names=(), receiver=None):
        """The parameters and body of one definition of a signature."""
        allows = self.allows - {"grow"} | signature.needs | {"proc"}
        if self.chance(0.2):
            allows |= {"dynamic"}
        older = self.signatures[: self.signatures.index(signature)]
        variables = Variables(names=list(names))
        place = Place(
            variables,
            namespace,
            allows,
            tuple(older),
            signature.result,
            receiver=receiver,
        )
        spellings = {
            "value": "{}",
            "name": "{}Name",
            "default": "{{{} 0x1}}",
            "rest": "args",
        }
        words = [spellings[how].format(name) for name, how in signature.parameters]
        body = self.body(signature, place, count)
        return fragment("routine", f"{{{' '.join(words)}}} ", body)

    def new_proc(self, place):
        signature = self.signature("p")
        self.signatures.append(signature)
        namespace = self.pick(place.namespace, *self.namespaces)
        return self.definition(signature, namespace, place, self.pick(2, 3, 4, 5))

    def definition(self, signature, namespace, place, count):
        self.settle(signature, namespace)
        routine = self.routine(signature, namespace, count)
        name = signature.name
        if namespace != place.namespace and self.chance(0.4):
            return statement(f"proc {qualified(namespace, name)} ", routine)
        if self.chance(0.85):
            defining = statement(f"proc {name} ", routine)
        elif self.chance(0.5):
            defining = statement(f"foreach name {name} {{proc $name ", routine, "}")
        else:
            defining = statement(f"{self.helper('define')} {name} ", routine)
        return self.inside(namespace, place, defining)

    def settle(self, signature, namespace):
        if namespace not in signature.homes:
            signature.homes.append(namespace)

    def redefinition(self, place):
        """Replace, wrap or hide a command, perhaps after it has been called."""
        signature = self.pick(*self.procs())
        namespace = self.pick(*signature.homes)
        full = qualified(namespace, signature.name)
        choice = self.random.random()
        if choice < 0.45:
            change = self.definition(signature, self.pick(*self.namespaces), place, 1)
        elif choice < 0.6:
            routine = self.routine(signature, namespace, 0)
            condition = self.phrase("cond", self.calling(place), 0)
            change = statement("if {", condition, f"}} {{proc {full} ", routine, "}")
        else:
            old = qualified(namespace, self.fresh("old"))
            forward = self.pick(
                f"uplevel 1 [list {old} {{*}}$args]", f"tailcall {old} {{*}}$args"
            )
            change = (
                f"rename {full} {old}; proc {full} {{args}} {{puts wrapped; {forward}}}"
            )
        return lines([change, self.exercise(place)])

    def rebinding(self, place):
        """Change what a name means in a namespace, where a proc then calls it."""
        signature = self.pick(*self.procs())
        name = signature.name
        order = [each for each in NAMESPACES if each in self.namespaces]
        steps = []
        if order[0] not in signature.homes:
            steps.append(self.definition(signature, order[0], place, 0))
        elif "::" not in signature.homes:
            steps.append(self.definition(signature, "::", place, 0))
        origin = order[0]
        for target in order[1 : self.pick(2, 3, 3)]:
            steps.append(
                self.inside(target, place, self.binding(signature, origin, target))
            )
            origin = (
                target if self.chance(0.7) and target in signature.homes else origin
            )
        user = Signature(self.fresh("p"), [], "word", signature.needs)
        self.signatures.append(user)
        inner = Place(Variables(), target, self.allows - {"nest"})
        call = self.call_of(signature, self.calling(inner), 1)
        body = sequence(
            [*inner.variables.setup, statement("list ", f"{name} [", call, "]")], "; "
        )
        self.settle(user, target)
        using = statement(f"proc {qualified(target, user.name)} {{}} {{", body, "}")
        steps.insert(self.random.randint(0, len(steps)), using)
        return lines([*steps, self.exercise(place)])

    def binding(self, signature, origin, target):
        name = signature.name
        choice = self.random.random()
        if choice < 0.25:
            command = self.pick("namespace path", None) or self.helper("use")
            return f"{command} {origin}"
        if choice < 0.35 and target != "::":
            builtin = self.pick(*HIDDEN_BUILTINS)
            return f"proc {builtin} {{args}} {{{HIDDEN_BUILTINS[builtin]}}}"
        self.settle(signature, target)
        if choice < 0.42:
            return f"interp alias {{}} {qualified(target, name)} {{}} {qualified(origin, name)}"
        return f"namespace import -force {origin}::{self.pick(name, name, 'p*')}"

    def class_(self, place):
        name, instance = "::" + self.fresh("Class"), "::" + self.fresh("object")
        fields = [self.pick(*NAMES[letter]) for letter in self.random.sample("IXLD", 2)]
        starts = sequence([self.start(each) for each in fields], "; ")
        members = [statement("constructor {} {", starts, "}")]
        methods = []
        for _ in range(self.pick(1, 2)):
            method = self.signature("m")
            method.parameters = [
                each for each in method.parameters if each[0] not in fields
            ]
            self.signatures.append(method)
            routine = self.routine(method, "::", 2, fields, instance)
            method.receivers.append(instance)
            methods.append(method)
            members.append(statement(f"method {method.name} ", routine))
        opening = f"oo::class create {name} {{variable {' '.join(fields)}; "
        steps = [statement(opening, lines(members), "}")]
        override = (
            f"method {self.pick(*methods).name} {{args}} {{puts over; next {{*}}$args}}"
        )
        if self.chance(0.3):
            steps.append(
                f"oo::class create {name}Sub {{superclass {name}; {override}}}"
            )
            name += "Sub"
        steps += f"{name} create {instance}", self.exercise(place)
        if self.chance(0.3):
            steps.append(f"oo::objdefine {instance} {{{override}}}")
        return lines(steps)

    def library(self, place):
        """A further file, sourced at top level, in a namespace or in a proc."""
        namespace = self.pick(*self.namespaces)
        in_proc = self.chance(0.3)
        variables = Variables() if in_proc else self.namespaces[namespace]
        inner = Place(variables, namespace, place.allows, nesting=1)
        items = [self.item(inner), self.new_proc(inner), self.top_statement(inner)]
        sourcing = self.sourced(lines(items))
        if not in_proc:
            again = [sourcing] if self.chance(0.1) else []
            return self.inside(namespace, place, lines([sourcing, *again]))
        loader = qualified(namespace, self.fresh("load"))
        after = self.phrase("statement", self.calling(inner))
        body = sequence(
            [*variables.setup, sourcing, after, self.dump(variables.names)], "; "
        )
        return statement(f"proc {loader} {{}} {{", body, f"}}; {loader}")

    def sourced(self, content):
        stem, folder = self.fresh("part"), self.helper("folder")
        self.files.append(fragment("file", f"---- {stem}.tcl\n", content, "\n"))
        path = self.pick(f"{folder}/{stem}.tcl", f"[file join {folder} {stem}.tcl]")
        plain = statement(f"source {path}")
        if self.chance(0.9):
            return plain
        if self.chance(0.5):
            return statement(f"if {{[file exists {path}]}} {{", plain, "}")
        return statement(
            f"foreach path [glob -nocomplain {folder}/{stem}*.tcl] {{source $path}}"
        )
