"""The command names that a module resolved for good, by the namespace of its code.

A module passes these to `start`, as words with spaces between:

inlined    built-in commands that became Python's own code
called     built-in commands that are called as attributes of `tcl`, and procs that are
           called as functions by a word which another command could take over. The
           function is the word's tail, or is given as `word=function`.
loading    built-in commands in the bodies of `namespace eval`
ensembles  those whose subcommands are called directly
redefines  with --port, which relies on every built-in command: the exceptions, unless
           they are listed above

A namespace that does not start with `::` counts from where the module is loaded.
"""

from __future__ import annotations

from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.names import qualified, tail_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterator, Mapping

    from tcl2py.runtime.values.conversions import Value

    Words = Mapping[str, str]

# Stands for the namespaces that the bodies in a snit definition run in.
IN_DEFINITION = "<definition>"
# Stands for the namespace of whichever object a method runs on.
ANY_OBJECT = "<object>"
# The built-in commands that a module made with --port may have inlined.
INLINED = (
    "append apply break catch chan continue dict error eval expr for foreach format global"
    " if incr info join lappend lassign lindex linsert list llength lmap lrange"
    " lrepeat lreplace lset namespace proc regexp regsub return scan set split string subst"
    " switch tailcall throw try unset upvar variable while"
)
_INLINED_FUNCTIONS = (
    "abs acos asin atan atan2 ceil cos cosh double entier exp floor fmod hypot int isqrt"
    " log log10 max min pow round sin sinh sqrt tan tanh wide"
)


class DirectCall:
    """In this namespace, this word was taken to mean that function's proc."""

    __slots__ = ("namespace", "word", "function")

    def __init__(self, namespace: str, word: str, function: str) -> None:
        self.namespace = namespace
        self.word = word
        self.function = function


class Reliances:
    def __init__(
        self,
        base: str = "::",
        *,
        inlined: Words | None = None,
        called: Words | None = None,
        loading: Words | None = None,
        ensembles: str = "",
        redefines: str = "",
        bodies: bool = False,
        exact: bool = False,
        port: bool = False,
    ) -> None:
        """`base` is the namespace that loads the module. With `bodies`, each proc has
        its text, so that it can be compiled again."""
        self.base = base
        self.has_bodies = bodies
        self.is_exact = exact
        self.is_ported = port
        self._inlined = self._rebased(inlined)
        self._called = self._rebased(called)
        self._loading = self._rebased(loading)
        self.ensembles = {self._full_name(name) for name in ensembles.split()}
        self._redefines = redefines.split()
        self._resolved: dict[str, set[str]] = {}
        # The functions that cannot move to another namespace, where that is listed.
        self.bound: Collection[str] | None = None

    @staticmethod
    def of_format_1(facts: dict[str, Value]) -> Reliances:
        """Its `fixed` has both kinds of word, with `::` before those that are called."""
        inlined, called = {}, {}
        for namespace, words in facts.get("fixed", {}).items():
            listed = words.split()
            inlined[namespace] = " ".join(w for w in listed if not w.startswith("::"))
            called[namespace] = " ".join(
                f"{w[2:]}=" for w in listed if w.startswith("::")
            )
        reliances = Reliances(
            inlined=inlined,
            called=called,
            ensembles=" ".join(facts.get("ensembles", ())),
            bodies=bool(facts.get("has_bodies")),
        )
        reliances.bound = facts.get("bound", ())
        return reliances

    def _full_name(self, namespace: str) -> str:
        if namespace in (IN_DEFINITION, ANY_OBJECT):
            return namespace
        return str(qualified(self.base, namespace)) if namespace else self.base

    def _rebased(self, table: Words | None) -> dict[str, str]:
        rebased: dict[str, str] = {}
        for namespace, words in (table or {}).items():
            name = self._full_name(namespace)
            rebased[name] = f"{rebased.get(name, '')} {words}"
        return rebased

    def inlined(self, namespace: str | None) -> set[str]:
        """None is any namespace."""
        listed = set(self._inlined.get(namespace, "").split()) if namespace else set()
        if self.is_ported:
            functions = (
                f"tcl::mathfunc::{name}" for name in _INLINED_FUNCTIONS.split()
            )
            usual = {*INLINED.split(), *functions}
            if namespace is None:
                listed = self._listed_anywhere() - usual
            return listed | usual.difference(self._redefines)
        return self._listed_anywhere() if namespace is None else listed

    def _listed_anywhere(self) -> set[str]:
        return {word for words in self._inlined.values() for word in words.split()}

    def called(self, namespace: str) -> set[str]:
        """The names that must mean here what they mean in the global namespace."""
        words = self._called.get(namespace, "").split()
        if self.is_ported:
            return FAMILY_OF.keys() - set(self._redefines).difference(words)
        return {w.removesuffix("=") for w in words if w in FAMILY_OF or w.endswith("=")}

    def resolved(self, namespace: str, name: str) -> bool:
        """Whether a new command of that name, in that namespace, would go unseen."""
        if namespace not in self._resolved:
            self._resolved[namespace] = self.inlined(namespace) | self.called(namespace)
        return name in self._resolved[namespace]

    def loading(self, namespace: str) -> list[str]:
        return self._loading.get(namespace, "").split()

    def direct_calls(self) -> Iterator[DirectCall]:
        for namespace, words in self._called.items():
            for entry in words.split():
                word, equals, function = entry.rpartition("=")
                if not equals and entry not in FAMILY_OF:
                    yield DirectCall(namespace, entry, tail_of(entry))
                elif equals and function:
                    yield DirectCall(namespace, word, function)
