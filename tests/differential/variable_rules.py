"""Templates that start, show and change one variable."""

from productions import rules

# How a variable of each type starts. These use no other variable.
rules("start-I", "core", 1, "set <V> 0\nset <V> 1\nset <V> 3\nset <V> 10\nset <V> -2")
rules("start-I", "spelling", 0.3, 'set <V> 0x10\nset <V> 007\nset <V> +1\nset <V> " 4"')
rules("start-X", "core", 1, "set <V> 1\nset <V> 7\nset <V> 2.5\nset <V> 0.0")
rules("start-X", "spelling", 0.3, "set <V> 1.50\nset <V> 1e1\nset <V> 0x7")
rules(
    "start-S",
    "core",
    1,
    "set <V> {}\nset <V> ab\nset <V> 12\nset <V> {k1 b}\nset <V> 1.0",
)
rules("start-S", "text", 0.2, "set <V> [string repeat {k1 } <size>]")
rules(
    "start-L",
    "core",
    1,
    """
    set <V> {}
    set <V> [list]
    set <V> {a  b 3}
    set <V> [list 1 2.0 c]
    set <V> [<@numbers> <size>]
    set <V> [lrepeat <size> k1]
    set <V> [split abcdefghijklmnop {}]
    set <V> {}; for {set <C> 0} {$<C> < <size>} {incr <C>} {lappend <V> k$<C>}
""",
)
rules(
    "start-D",
    "core",
    1,
    """
    set <V> {k0 1 k1 2}
    set <V> [dict create k0 0]
    set <V> [<@table> <size>]
    set <V> [join [<@table> <size>]]
    set <V> [dict create]; for {set <C> 0} {$<C> < <size>} {incr <C>} {dict set <V> k$<C> 1}
    set <V> [list]; for {set <C> 0} {$<C> < <size>} {incr <C>} {lappend <V> k$<C> $<C>}
""",
)
rules(
    "start-A",
    "core",
    1,
    """
    array set <V> {0 5 1 6 2 7}
    set <V>(0) 1; set <V>(1) 0x2; set <V>(2) 3
    array set <V> [list 0 1 1 1 2 1 {*}[<@table> <size>]]
""",
)

# A value is looked at, changed and looked at again: whatever was remembered is now stale.
for letter, topic in {"D": "dicts", "L": "lists", "X": "links", "S": "text"}.items():
    rules(
        "statement",
        topic,
        2,
        """
        <view:V>; <change:V>; <view:V>
        <change:V>; <view:V>; <change:V>; <view:V>
        foreach <C> {1 2} {<view:V>; <change:V>}
        set <C> $<V>; <change:V>; <view:V>; puts $<C>
    """.replace("V>", f"{letter}>"),
    )
rules(
    "view-D",
    "core",
    1,
    """
    foreach {<C> <+I>} $<D> {incr <I> $<+I>}; puts $<I>
    puts [join $<D> ,]
    puts $<D>
    puts [lindex $<D> <index>]/[llength $<D>]
    puts [lrange $<D> end-3 end]
    puts [lsearch $<D> new][expr {"new" in $<D>}]
    puts [dict exists $<D> new]/[dict get $<D> k0]/[dict size $<D>]
    puts [dict values $<D>]
    puts [string length $<D>]
""",
)
rules(
    "change-D",
    "core",
    1,
    """
    dict set <D> new <int>
    dict set <D> k0 <int>
    dict incr <D> k0
    dict append <D> new 1
    dict unset <D> k1
    lappend <D> new <int>
    lappend <D> k0 <int>
    lset <D> 1 <int>
    append <D> " k0 9"
    <@push> <D> new 2
    dict update <D> k0 <C> {incr <C>}
""",
)
rules(
    "view-L",
    "core",
    1,
    """
    puts $<L>
    puts [join $<L> ,]
    puts [llength $<L>]/[lindex $<L> <index>]
    puts [lsearch -exact $<L> new][expr {"new" in $<L>}]
    puts [dict exists $<L> new]
    puts [lsort $<L>]
    puts [string range $<L> end-9 end]
""",
)
rules(
    "change-L",
    "core",
    1,
    """
    lappend <L> new
    lappend <L> new <word>
    lset <L> 0 new
    lset <L> end+1 <word>
    append <L> " new"
    set <L> [lreplace $<L> 0 0 new]
    <@push> <L> new 1
    if {[llength $<L>] % 2 == 0} {dict set <L> new <word>}
""",
)
rules(
    "view-X",
    "core",
    1,
    """
    puts $<X>
    puts [expr {$<X> / 4}]
    puts [expr $<X> / 4]
    puts [string length $<X>][string is integer $<X>]
    puts [expr {$<X> eq "7" || $<X> == 10}]
""",
)
rules(
    "change-X",
    "core",
    1,
    """
    set <X> <num>
    set <X> 7
    set <X2> 2.5
    set <X> [expr {$<X> + 1}]
    <@assign> <X> <num>
    <call:any>
    scan 3.50 %s <X>
    regexp {\\d+} a010 <X>
    lassign {0x1f} <X>
    foreach <X> {1 1.50} {}
""",
)
rules(
    "view-S",
    "core",
    1,
    """
    puts $<S>
    puts [string length $<S>][string index $<S> end]
    if {[string is list $<S>]} {puts [lindex $<S> end]/[llength $<S>]}
    if {[string is double -strict $<S>]} {puts [expr {$<S> * 2}]}
    puts [split $<S>]
""",
)
rules(
    "change-S",
    "core",
    1,
    """
    append <S> 0
    append <S> " " <int>
    set <S> <word>
    if {[string is list $<S>]} {lappend <S> <int>}
    if {[string is integer -strict $<S>]} {incr <S>}
    regsub {.$} $<S> 1 <S>
""",
)
