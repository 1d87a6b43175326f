"""An interpreter's translations and locales. A *package* is a namespace, by full name."""

from __future__ import annotations

from tcl2py.runtime.core.completion import caught, return_options
from tcl2py.runtime.values.conversions import to_bool, to_list, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

OPTIONS = ("mcfolder", "loadcmd", "changecmd", "unknowncmd")


class Locales:
    """The locales to search, most specific first, and those whose files were read."""

    def __init__(self, preferred: Sequence[str], loaded: Sequence[str]) -> None:
        self.preferred = list(preferred)
        self.loaded = list(loaded)

    def choose(self, locale: str) -> list[str]:
        """Switch to a locale. Gives the locales that must now be loaded."""
        self.preferred = []
        while locale:
            self.preferred.append(locale)
            locale = locale.rpartition("_")[0].rstrip("_")
        self.preferred.append("")
        new = [each for each in self.preferred if each not in self.loaded]
        self.loaded += new
        return new


class Catalogs:
    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.shared = Locales([""], [])
        self.private: dict[str, Locales] = {}
        # By package, then locale, then source string.
        self.messages: dict[str, dict[str, dict[str, Value]]] = {}
        # By option, then package.
        self.options: dict[str, dict[str, Value]] = {name: {} for name in OPTIONS}
        self.file_locale: str | None = None  # of the .msg file that is being read

    def locales(self, package: str) -> Locales:
        return self.private.get(package, self.shared)

    def table(self, package: str, locale: str) -> dict[str, Value]:
        return self.messages.setdefault(package, {}).setdefault(locale.lower(), {})

    def find(
        self, home: Namespace, locales: Sequence[str], text: str, inherited: bool = True
    ) -> Value:
        """The translation, or None."""
        namespace: Namespace | None = home
        while namespace is not None:
            tables = self.messages.get(namespace.full_name, {})
            for locale in locales:
                if text in tables.get(locale, ()):
                    return tables[locale][text]
            namespace = namespace.parent if inherited else None
        return None

    def keep_only(self, package: str, locales: Collection[str]) -> None:
        tables = self.messages.get(package, {})
        for locale in [each for each in tables if each not in locales]:
            del tables[locale]

    def forget(self, package: str) -> None:
        self.messages.pop(package, None)
        self.private.pop(package, None)
        for values in self.options.values():
            values.pop(package, None)

    def set_locale(self, locale: str) -> None:
        new = self.shared.choose(locale)
        for package in list(self.options["loadcmd"] | self.options["mcfolder"]):
            if package not in self.private:
                self.load(package, new)
        for package in list(self.options["changecmd"]):
            self.notify(package, "changecmd", self.shared.preferred)

    def load(self, package: str, locales: Sequence[str]) -> int:
        """Get a package's messages for these locales. Gives the number of files read."""
        if locales:
            self.notify(package, "loadcmd", locales)
        folder = self.options["mcfolder"].get(package)
        if folder is None:
            return 0
        return sum(self._read(package, folder, locale) for locale in list(locales))

    def _read(self, package: str, folder: Value, locale: str) -> bool:
        interp = self.interp
        path = to_str(interp.call("::file", "join", folder, f"{locale or 'ROOT'}.msg"))
        if not to_bool(interp.call("::file", "exists", path)):
            return False
        outer, self.file_locale = self.file_locale, locale
        try:
            source = ["::source", "-encoding", "utf-8", path]
            interp.call("::namespace", "inscope", package, source)
        finally:
            self.file_locale = outer
        return True

    def callback(self, package: str, option: str) -> list[Value] | None:
        """The start of a command that runs a package's callback, if it has one."""
        script = self.options[option].get(package, "")
        if not to_str(script) or self.interp.root.find(package) is None:
            return None
        return ["::namespace", "inscope", package, script]

    def notify(self, package: str, option: str, locales: Sequence[str]) -> None:
        """Run a callback, whose failure is a background error."""
        interp, prefix = self.interp, self.callback(package, option)
        try:
            if prefix:
                interp.call(*prefix, *locales)
        except TclError as error:
            options = return_options(caught(interp, error))
            handler = to_list(interp.call("::interp", "bgerror", ""))
            interp.call("::after", "idle", [*handler, error.value, options])
