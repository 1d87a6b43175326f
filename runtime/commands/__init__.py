"""The built-in commands, a module per family. Each is imported on first use."""

_FAMILIES = {
    "arrays": "array parray",
    "autoloading": "auto_execok auto_import auto_load auto_load_index auto_qualify"
    " tclLog unknown",
    "binary": "binary",
    "channels": "chan close eof fblocked fconfigure fcopy fileevent gets open read"
    " seek tell",
    "clock": "clock",
    "control": "break case catch continue error eval exit expr for foreach if lmap"
    " return subst switch throw time try while",
    "coroutines": "coroutine yield yieldto",
    "dicts": "dict",
    "encodings": "encoding",
    "events": "after tcl::Bgerror update vwait",
    "file_search": "glob",
    "files": "cd file pwd",
    "formatting": "format",
    "info": "info",
    "interps": "interp",
    "lacking": "load socket unload zlib",
    "lists": "concat join lassign lindex linsert list llength lrange lrepeat lreplace"
    " lreverse lset split",
    "namespace": "namespace",
    "output": "flush puts",
    "package_search": "tclPkgUnknown",
    "packages": "package",
    "procedures": "apply proc rename tailcall uplevel",
    "processes": "exec pid",
    "regexps": "regexp regsub",
    "scanning": "scan",
    "sorting": "lsearch lsort",
    "sourcing": "source",
    "strings": "string tcl::prefix",
    "traces": "trace",
    "variables": "append global incr lappend set unset upvar variable",
}

FAMILY_OF = {
    name: family for family, names in _FAMILIES.items() for name in names.split()
}

# Each of these has its subcommands in a namespace under ::tcl.
ENSEMBLES = "array binary chan clock dict encoding file info namespace string".split()

# Subcommands that another family provides.
LINKED_SUBCOMMANDS = {
    "info": {"object": "::oo::InfoObject", "class": "::oo::InfoClass"},
}

# Looking up one of these namespaces loads the family. It gets the commands declared
# in it, and the family's `install(interp, namespace)` runs if there is one.
NAMESPACE_FAMILIES = {
    "oo": "objects",
    "tcl::mathfunc": "mathfuncs",
    "tcl::mathop": "mathops",
    "tcl::tm": "modules",
    "tcl::unsupported": "internals",
}
