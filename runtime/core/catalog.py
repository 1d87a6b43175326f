"""Which module under `commands` has each built-in command. It is imported on first use."""

_FAMILIES = {
    "data.arrays": "array parray",
    "packages.autoloading": "auto_execok auto_import auto_load auto_load_index auto_qualify"
    " tclLog unknown",
    "text.binary": "binary",
    "io.commands": "chan close eof fblocked fconfigure fcopy fileevent gets open read"
    " seek tell",
    "clock.commands": "clock",
    "control.flow": "break case catch continue error eval exit expr for foreach if lmap"
    " return subst switch throw time try while",
    "control.coroutines": "coroutine yield yieldto",
    "data.dicts": "dict",
    "text.encodings": "encoding",
    "io.event_commands": "after tcl::Bgerror update vwait",
    "files.search": "glob",
    "files.queries": "cd file pwd",
    "text.formatting": "format",
    "inspection.info": "info",
    "interps.commands": "interp",
    "packages.extensions": "load unload",
    "network.commands": "socket",
    "compression.commands": "zlib zlib::pkgconfig",
    "data.lists": "concat join lassign lindex linsert list llength lrange lrepeat lreplace"
    " lreverse lset split",
    "inspection.namespace": "namespace",
    "io.output": "flush puts",
    "packages.search": "tclPkgUnknown",
    "packages.commands": "package",
    "control.procedures": "apply proc rename tailcall uplevel",
    "io.processes": "exec pid",
    "text.regexp": "regexp regsub",
    "text.scanning": "scan",
    "data.sorting": "lsearch lsort",
    "packages.sourcing": "source",
    "text.strings": "string tcl::prefix",
    "inspection.variable_traces": "trace",
    "data.variables": "append global incr lappend set unset upvar variable",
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
    "oo": "oo.setup",
    "tcl::mathfunc": "math.functions",
    "tcl::mathop": "math.operators",
    "tcl::tm": "packages.modules",
    "tcl::unsupported": "inspection.internals",
}
