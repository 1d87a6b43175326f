"""The commands in `::msgcat`. Each acts for the namespace that calls it."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_int, to_list, to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

from ..declaring import CommandTable
from .catalogs import OPTIONS, Catalogs, Locales

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_declare = CommandTable("::msgcat")
_EXISTS_USAGE = "?-exactnamespace? ?-exactlocale? src"


def install(interp: Interp) -> None:
    _declare.install(interp)
    interp.state(Catalogs).set_locale(_initial_locale(interp).lower())


def _initial_locale(interp: Interp) -> str:
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        try:
            return _checked(convert_locale(interp.peek_var("::env", name) or ""))
        except TclError:
            continue
    return "C"


@_declare("ConvertLocale", "value", exported=False)
def convert_locale(value: Value) -> str:
    """`language_country.codeset@modifier` gives `language_country_modifier`."""
    rest, _, modifier = to_str(value).partition("@")
    language, _, country = rest.partition(".")[0].partition("_")
    if not language:
        raise TclError(f"invalid locale '{to_str(value)}': empty language part")
    return "_".join(filter(None, (language, country, modifier)))


def _checked(locale: str) -> str:
    if "/" in locale or "\\" in locale:
        message = f'invalid newLocale value "{locale}": could be path to unsafe code.'
        raise TclError(message)
    return locale


def _caller(interp: Interp) -> str:
    return interp.frame.namespace.full_name


def _misuse(synopsis: str) -> TclError:
    return TclError(f'wrong # args: should be "{synopsis}"')


def _unknown_subcommand(word: str, choices: str) -> TclError:
    return TclError(f'unknown subcommand "{word}": must be {choices}')


def _formatted(interp: Interp, text: Value, arguments: Sequence[Value]) -> Value:
    return interp.call("::format", text, *arguments) if arguments else text


@_declare("mc", "src ?arg ...?")
def translate(interp: Interp, text: Value, *arguments: Value) -> Value:
    catalogs, package = interp.state(Catalogs), _caller(interp)
    locales = catalogs.locales(package).preferred
    found = catalogs.find(interp.frame.namespace, locales, to_str(text))
    if found is not None:
        return _formatted(interp, found, arguments)
    if package not in catalogs.options["unknowncmd"]:
        return interp.call("::msgcat::mcunknown", locales[0], text, *arguments)
    if handler := catalogs.callback(package, "unknowncmd"):
        return interp.call(*handler, locales[0], text, *arguments)
    return _formatted(interp, text, arguments)


@_declare("mcexists", _EXISTS_USAGE)
def exists(interp: Interp, *words: Value) -> bool:
    flags = [to_str(word) for word in words[:-1]]
    if not words or not all(flag.startswith("-") for flag in flags):
        raise _misuse(f"mcexists {_EXISTS_USAGE}")
    for flag in flags:
        if flag not in ("-exactnamespace", "-exactlocale"):
            raise TclError(f'unknown option "{flag}"')
    catalogs = interp.state(Catalogs)
    locales = catalogs.locales(_caller(interp)).preferred
    if "-exactlocale" in flags:
        locales = locales[:1]
    inherited = "-exactnamespace" not in flags
    home, text = interp.frame.namespace, to_str(words[-1])
    return catalogs.find(home, locales, text, inherited) is not None


@_declare("mcload", "langdir")
def load(interp: Interp, folder: Value) -> int:
    return _set_option(interp, "mcfolder", folder)


@_declare("mclocale", "?newLocale?")
def locale(interp: Interp, *wanted: Value) -> str:
    if len(wanted) > 1:
        raise _misuse("mclocale ?newLocale?")
    catalogs = interp.state(Catalogs)
    if wanted:
        new = _checked(to_str(wanted[0]).lower())
        if new != catalogs.shared.preferred[0]:
            catalogs.set_locale(new)
    return catalogs.shared.preferred[0]


@_declare("mcmax", "?arg ...?")
def longest(interp: Interp, *texts: Value) -> int:
    lengths = (interp.call("::string", "length", translate(interp, t)) for t in texts)
    return max(map(to_int, lengths), default=0)


@_declare("mcmset", "locale pairs")
def set_many(interp: Interp, locale: Value, pairs: Value) -> int:
    words = to_list(pairs)
    if len(words) % 2:
        usage = "mcmset locale {src dest ...}"
        raise TclError(f'bad translation list: should be "{usage}"')
    table = interp.state(Catalogs).table(_caller(interp), to_str(locale))
    table.update(zip(map(to_str, words[::2]), words[1::2], strict=True))
    return len(words) // 2


@_declare("mcpreferences")
def preferences(interp: Interp) -> list[Value]:
    return list(interp.state(Catalogs).shared.preferred)


@_declare("mcset", "locale src ?dest?")
def set_one(interp: Interp, locale: Value, text: Value, result: Value = None) -> Value:
    result = text if result is None else result
    set_many(interp, locale, [text, result])
    return result


@_declare("mcunknown", "locale src ?arg ...?")
def unknown(interp: Interp, locale: Value, text: Value, *arguments: Value) -> Value:
    return _formatted(interp, text, arguments)


def _file_locale(interp: Interp) -> str:
    locale = interp.state(Catalogs).file_locale
    if locale is None:
        raise TclError(
            "must only be used inside a message catalog loaded with ::msgcat::mcload"
        )
    return locale


@_declare("mcflset", "src ?dest?")
def set_one_in_file(interp: Interp, text: Value, result: Value = None) -> Value:
    return set_one(interp, _file_locale(interp), text, result)


@_declare("mcflmset", "pairs")
def set_many_in_file(interp: Interp, pairs: Value) -> int:
    return set_many(interp, _file_locale(interp), pairs)


@_declare("mcloadedlocales", "subcommand")
def loaded_locales(interp: Interp, subcommand: Value) -> Value:
    catalogs, action = interp.state(Catalogs), to_str(subcommand)
    shared = catalogs.shared
    if action == "loaded":
        return list(shared.loaded)
    if action != "clear":
        raise _unknown_subcommand(action, "clear, or loaded")
    shared.loaded = list(shared.preferred)
    for package in catalogs.messages.keys() - catalogs.private.keys():
        catalogs.keep_only(package, shared.preferred)
    return ""


@_declare("mcforgetpackage")
def forget_package(interp: Interp) -> str:
    interp.state(Catalogs).forget(_caller(interp))
    return ""


@_declare("mcpackageconfig", "subcommand option ?value?")
def package_config(
    interp: Interp, subcommand: Value, option: Value, value: Value = None
) -> Value:
    action, option = to_str(subcommand), to_str(option)
    if option not in OPTIONS:
        choices = "mcfolder, loadcmd, changecmd, or unknowncmd"
        raise TclError(f'bad option "{option}": must be {choices}')
    if action not in ("get", "isset", "set", "unset"):
        raise _unknown_subcommand(action, "get, isset, set, or unset")
    if action == "set":
        if value is None:
            raise _misuse(f"mcpackageconfig set {option}")
        return _set_option(interp, option, value)
    if value is not None:
        raise _misuse(f"mcpackageconfig {action} {option} value")
    values, package = interp.state(Catalogs).options[option], _caller(interp)
    if action == "isset":
        return package in values
    if action == "unset":
        values.pop(package, None)
        return ""
    if package not in values:
        raise TclError(f'package option "{option}" not set')
    return values[package]


def _set_option(interp: Interp, option: str, value: Value) -> int:
    catalogs, package = interp.state(Catalogs), _caller(interp)
    values = catalogs.options[option]
    if package in values and to_str(values[package]) == to_str(value):
        return 0
    values[package] = value
    locales = catalogs.locales(package).loaded
    if option == "mcfolder":
        return catalogs.load(package, locales)
    if option == "loadcmd":
        catalogs.notify(package, option, locales)
    return 0


@_declare("mcpackagelocale", "subcommand ?locale?")
def package_locale(interp: Interp, subcommand: Value, locale: Value = None) -> Value:
    catalogs, package = interp.state(Catalogs), _caller(interp)
    action, locales = to_str(subcommand), catalogs.locales(package)
    if locale is not None and action not in ("set", "present"):
        raise _misuse(f"mcpackagelocale {action}")
    match action:
        case "get":
            return locales.preferred[0]
        case "preferences":
            return list(locales.preferred)
        case "loaded":
            return list(locales.loaded)
        case "isset":
            return package in catalogs.private
        case "present":
            if locale is None:
                raise WrongArgs(["mcpackagelocale", action], 2, ["locale"])
            return to_str(locale).lower() in locales.loaded
        case "set":
            own = Locales(locales.preferred, locales.loaded)
            catalogs.private[package] = own
            if locale is not None:
                catalogs.load(package, own.choose(to_str(locale).lower()))
            return own.preferred[0]
        case "unset":
            if catalogs.private.pop(package, None):
                wanted = catalogs.shared.loaded
                catalogs.keep_only(package, wanted)
                catalogs.load(package, [w for w in wanted if w not in locales.loaded])
            return ""
        case "clear":
            if package not in catalogs.private:
                raise TclError("clear only when package locale set")
            locales.loaded = list(locales.preferred)
            catalogs.keep_only(package, locales.preferred)
            return ""
    choices = "clear, get, isset, loaded, present, set, or unset"
    raise _unknown_subcommand(action, choices)
