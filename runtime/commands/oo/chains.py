"""Call chains: the implementations that one method call runs through, in order.

Filters come first, then whatever is mixed in, then the object's own method, then its
classes. A method that is met twice keeps only its later place.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import TypeAlias

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .methods import Method
    from .model import Class, Definitions, Object
    from .procedures import Place

    Step: TypeAlias = "Method | Place | FilteredStep"

CONSTRUCTOR, DESTRUCTOR = "<constructor>", "<destructor>"
# Scripts can make up names for `unknown` without end.
_MOST_CHAINS = 1000


class Chain:
    """`filter_owners` has, for each leading filter, the definitions that asked for it.
    `steps` are the methods as they must be called.

    A call of `least_bare` to `most_bare` words needs no frame, and may just give
    `function` its `self` and the arguments.
    """

    __slots__ = (
        "methods",
        "steps",
        "filter_owners",
        "public",
        "kind",
        "skip",
        "least_bare",
        "most_bare",
        "function",
        "instance_type",
        "calls",
    )
    function: Callable[..., Value]
    instance_type: type

    def __init__(
        self,
        methods: list[Method],
        filter_owners: Sequence[Definitions] = (),
        public: bool = False,
        kind: str = "method",
    ) -> None:
        self.methods = methods
        self.filter_owners = filter_owners
        self.public = public
        self.kind = kind
        # The words before the arguments. `unknown` also gets the method's name.
        self.skip = 1 if kind == "unknown" else 2
        self.least_bare = self.most_bare = -1
        self.calls = 0
        self.steps = [method.step(self, index) for index, method in enumerate(methods)]
        if filter_owners:
            self.steps = [
                FilteredStep(step, index < len(filter_owners))
                for index, step in enumerate(self.steps)
            ]

    @property
    def noun(self) -> str:
        """`method`, `constructor` or `destructor`."""
        return "method" if self.kind == "unknown" else self.kind

    def describe(self) -> list[Value]:
        """The chain as `info object call` shows it."""
        kind = "unknown" if self.kind == "unknown" else "method"
        return [
            [
                "filter" if index < len(self.filter_owners) else kind,
                method.name,
                method.declarer.owner.name if method.declarer.is_class else "object",
                method.kind,
            ]
            for index, method in enumerate(self.methods)
        ]


class FilteredStep:
    """Switches an object's filters off while a filter runs, and on again for the
    method that the filter leads to."""

    def __init__(self, step: Step, is_filter: bool) -> None:
        self.step = step
        self.is_filter = is_filter

    def callee_for(self, target: Object, skip: int) -> None:
        """There is more to do here than to run a body."""

    def call(
        self,
        interp: Interp,
        target: Object,
        chain: Chain,
        index: int,
        words: Sequence[Value],
        skip: int,
    ) -> Value:
        before, target.filtering = target.filtering, self.is_filter
        try:
            return self.step.call(interp, target, chain, index, words, skip)
        finally:
            target.filtering = before


class Chains:
    """The chains of a class's plain instances, or of one object with definitions of
    its own. They are remembered until any definition changes."""

    def __init__(self, cls: Class, own: Definitions | None = None) -> None:
        self.cls = cls
        self.own = own
        self.public: dict[str, Chain] = {}
        self.private: dict[str, Chain] = {}
        self._others: dict[object, Chain] = {}
        # The `senders` of the objects' names, and of their `my`.
        self.senders: dict[bool, dict[str, Callable[..., Value]]] = {
            True: {},
            False: {},
        }

    def forget(self) -> None:
        self.public.clear()
        self.private.clear()
        self._others.clear()
        for senders in self.senders.values():
            senders.clear()

    def find(self, name: str, public: bool, filtered: bool = True) -> Chain:
        table: dict[Value, Chain] = self.public if public else self.private
        key: object = name
        if not filtered:
            table, key = self._others, (name, public)
        chain = table.get(key)
        if chain is None:
            if len(table) >= _MOST_CHAINS:
                table.clear()
            chain = self._build(name, public, filtered)
            if chain.steps:
                table[key] = chain
                self.cls.system.caching.add(self)
        return chain

    def nameless(self, public: bool) -> Chain:
        """For a call that names no method."""
        return Chain(self._implementations("unknown"), (), public, "unknown")

    def special(self, name: str) -> Chain:
        """The constructors or the destructors."""
        chain = self._others.get(name)
        if chain is None:
            found: list[tuple[bool, Method]] = [
                (mixed, cls.special[name])
                for cls, mixed in _ancestry(self.cls, False)
                if name in cls.special
            ]
            chain = self._others[name] = Chain(_ordered(found), kind=name.strip("<>"))
            self.cls.system.caching.add(self)
        return chain

    def method_names(self, public: bool) -> list[str]:
        """The methods that can be called. The nearest mention decides on export."""
        exported: dict[str, bool] = {}
        implemented = set()
        own = [self.own] if self.own else []
        for definitions in [*own, *(found for found, _ in self._definitions())]:
            for name, method in definitions.methods.items():
                exported.setdefault(name, method.exported)
                if method.kind:
                    implemented.add(name)
        return sorted(name for name in implemented if exported[name] or not public)

    def _build(self, name: str, public: bool, filtered: bool) -> Chain:
        filters: dict[Method, Definitions] = {}
        for filter_name, owner in self._filters() if filtered else ():
            for method in self._implementations(filter_name):
                filters[method] = filters.pop(method, owner)
        methods = self._implementations(name, public)
        kind = "method" if methods else "unknown"
        methods = methods or self._implementations("unknown")
        return Chain(
            [*filters, *methods] if methods else [], [*filters.values()], public, kind
        )

    def _definitions(self) -> Iterator[tuple[Definitions, bool]]:
        """All that apply, nearest first, and whether a mixin leads to each."""
        if self.own:
            for mixin in self.own.mixins:
                yield from _ancestry(mixin, True)
            yield self.own, False
        yield from _ancestry(self.cls, False)

    def _filters(self) -> list[tuple[str, Definitions]]:
        own = self.own
        groups: list[Definitions] = []
        if own:
            groups = [cls for mixin in own.mixins for cls, _ in _ancestry(mixin, True)]
            groups.append(own)
        inherited = sorted(_ancestry(self.cls, False), key=lambda pair: not pair[1])
        found, seen = [], set()
        for definitions in [*groups, *(cls for cls, _ in inherited)]:
            for name in definitions.filters:
                if definitions is own or name not in seen:
                    found.append((name, definitions))
                if definitions is not own:
                    seen.add(name)
        return found

    def _implementations(self, name: str, public: bool = False) -> list[Method]:
        own = self.own
        method = own.methods.get(name) if own else None
        if method is not None and public:
            if not method.exported:
                return []
            public = False
        found: list[tuple[bool, Method]] = []
        for mixin in own.mixins if own else ():
            _collect(mixin, name, public, True, found)
        if method is not None:
            found.append((False, method))
        _collect(self.cls, name, public, False, found)
        return _ordered(found)


def _ancestry(cls: Class, mixed: bool) -> Iterator[tuple[Class, bool]]:
    for mixin in cls.mixins:
        yield from _ancestry(mixin, True)
    yield cls, mixed
    for superclass in cls.superclasses:
        yield from _ancestry(superclass, mixed)


def _collect(
    cls: Class, name: str, public: bool, mixed: bool, found: list[tuple[bool, Method]]
) -> None:
    """On each path up from a class, the first mention of a name decides on export."""
    for mixin in cls.mixins:
        _collect(mixin, name, public, True, found)
    method = cls.methods.get(name)
    if method is not None:
        if public and not method.exported:
            return
        public = False
        found.append((mixed, method))
    for superclass in cls.superclasses:
        _collect(superclass, name, public, mixed, found)


def _ordered(found: list[tuple[bool, Method]]) -> list[Method]:
    methods = [method for _, method in sorted(found, key=lambda pair: not pair[0])]
    return [method for method in dict.fromkeys(methods[::-1]) if method.kind][::-1]
