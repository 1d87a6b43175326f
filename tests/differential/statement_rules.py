"""Templates of statements, and the helpers that templates name."""

from productions import rules

HELPERS = {
    "say": 'proc say {v} {puts "say $v"; return $v}',
    "tick": "set ticks 0; proc tick {} {incr ::ticks}",
    "numbers": "proc numbers {n} {set r {}; while {$n > 0} {lappend r [incr n -1]}; return $r}",
    "table": "proc table {n} {for {set i 0} {$i < $n} {incr i} {dict set r k$i $i}; return $r}",
    "channel": "set input [open data.txt w+]; puts $input [join {k1 5 k2 0x6 c 7.0 d 8 e 9} \\n]; seek $input 0",
    "bump": "proc bump {name {by 1}} {upvar 1 $name v; incr v $by}",
    "show": 'proc show {name} {upvar 1 $name v; puts "$name = $v"}',
    "assign": "proc assign {name value} {upvar $name v; set v $value}",
    "push": "proc push {name args} {upvar 1 $name l; lappend l {*}$args; llength $l}",
    "swap": "proc swap {p q} {if {$p eq $q} {puts same}; upvar 1 $p x $q y; lassign [list $y $x] x y}",
    "alias": "proc alias {old new} {uplevel 1 [list upvar 0 $old $new]}",
    "twice": "proc twice {f v} {apply $f [apply $f $v]}",
    "mapped": "proc mapped {f l} {lmap v $l {apply $f $v}}",
    "each": "proc each {name l body} {upvar 1 $name v; foreach v $l {uplevel 1 $body}}",
    "repeat": "proc repeat {n body} {while {[incr n -1] >= 0} {uplevel $body}}",
    "unless": "proc unless {c body} {if {![uplevel 1 [list expr $c]]} {catch {uplevel 1 $body} r o; dict incr o -level; return -options $o $r}}",
    "around": "proc around {body} {puts enter; try {uplevel 1 $body} finally {puts leave}}",
    "stop": "proc stop {} {return -code break}",
    "skip": "proc skip {c} {if {$c} {return -code continue}}",
    "fail": 'proc fail {v} {return -code error -errorcode {APP BAD} "bad $v"}',
    "watch": 'proc watch {name key op} {puts "$op $name"}',
    "halve": "proc halve {name key op} {upvar 1 $name v; set v [expr {$v / 2.0}]}",
    "clamp": "proc clamp {name} {uplevel 1 [list trace add variable $name write {apply {{n args} {upvar 1 $n v; if {$v > 4} {set v 4.0}}}}]}",
    "define": "proc define {name params body} {uplevel 1 [list proc $name $params $body]}",
    "use": "proc use {path} {uplevel 1 [list namespace path $path]}",
    "folder": "set folder [file dirname [info script]]",
}
# Helpers that are variables, and the words that read them.
HELPER_WORDS = {"channel": "$::input", "folder": "$::folder"}

rules(
    "statement",
    "core",
    5,
    """
    set <I> <int>
    set <X> <num>
    set <X> <num>
    set <S> <word>
    incr <I>
    incr <I> <int>
""",
)
rules(
    "statement",
    "core",
    4,
    """
    puts <any>
    puts [list <any> <any>]
    puts "$<I> $<X> <num>"
    puts [expr {<xexpr>}]
""",
)
rules("statement", "calls", 5, "<call:any>\nputs [<call:any>]")
rules(
    "statement",
    "lists",
    4,
    """
    lappend <L> <word>
    lappend <L> <word> <word>
    lappend <L> [expr {<cond> ? 1 : 2}]
    set <L> <list>
    set <L> $<L2>
    lset <L> 0 <word>
    lset <L> end+1 <word>
    if {[llength $<L>] > 1} {lset <L> end-1 <word>}
    set <L> [lreplace $<L> end end]
    set <L> [lassign $<L> <S>]
    set <L> [linsert $<L>[set <L> {}] 0 <int>]
    append <L> " new"
    lassign <list> <S> <S2>
    lassign [list <int> <num>] <I> <X>
    puts [<list-command>]
""",
)
rules(
    "statement",
    "lists",
    1.5,
    """
    lappend <L> $<L>
    lappend <L> {*}$<L2>
    lappend <L> <any>
    lappend <L> [lappend <L> x]
    lset <L> 0 $<L>
    set <L> [list $<L> $<L2>]; lset <L> 0 0 <word>
    set <S> $<L>; lappend <L> <word>; puts $<S>
    set <S> <any>
    puts [join $<L> ,]
""",
    "grow",
)
rules(
    "statement",
    "dicts",
    4,
    """
    dict set <D> <key> <int>
    dict set <D> <key> <int>
    dict set <D> k0 <int>
    dict incr <D> <key>
    dict incr <D> k0 <step>
    dict unset <D> k1
    lappend <D> <key> <int>
    lset <D> end <int>
    append <D> " new 4"
    set <D> <dict>
    set <D> $<D2>
    dict update <D> k0 <+I> {<body>}
""",
)
rules(
    "statement",
    "dicts",
    2.5,
    """
    puts [join $<D> ,]
    puts [lrange $<D> end-3 end]
    puts [list [dict exists $<D> <key>] [dict size $<D>] [dict get $<D> k0]]
    puts [list [lindex $<D> 1] [lindex $<D> end] [lsearch $<D> new]]
    puts [<dict-command>]
""",
)
rules(
    "statement",
    "dicts",
    1.5,
    """
    set <C> $<D>; dict set <C> self $<C>; dict set <C> self k0 <any>; puts $<C>
    set <C> {}; dict set <C> <key> <word>; dict lappend <C> all <any> <word>; puts $<C>
    set <C> [dict create in $<D>]; dict set <C> in <key> <word>; dict append <C> text <word>; puts $<C>
    set <C> [dict create <+I> <int>]; dict with <C> {<body>}; puts $<C>
    dict set <C> <word> <word> <word>; puts $<C>
""",
    "grow",
)
rules(
    "statement",
    "arrays",
    2,
    """
    set <A>(<key>) <int>
    incr <A>(<key>) <int>
    set <A>($<I>) <int>
    array set <A> <dict>
    foreach <A>(<slot>) {4 5} {<loop>}
    <@bump> <A>(<slot>)
    puts [lsort -stride 2 [array get <A>]]
""",
)
rules(
    "statement",
    "effects",
    0.15,
    """
    lassign [list <int> <int>] <I> <A>($<I>)
    scan {4 5} {%d %d} <I> <A>($<I>)
    regsub x x [incr <I>] <A>($<I>)
""",
)
rules(
    "statement",
    "effects",
    2,
    """
    dict set <D> <effect> <int>
    dict incr <D> <effect> <step>
    dict set <C> <effect> <effect>; puts $<C>
    set <C> {}; dict set <C> <effect> <effect>; dict lappend <C> <effect> <effect>; puts $<C>
    set <C>(<effect>) <effect>; puts [lsort -stride 2 [array get <C>]]
    set <A>(<effect>) <int>
    set <A>($<I>) [<@bump> <I>]
    lappend <L> $<I> [incr <I>] <effect> $<I>
    lset <L> [expr {0 * [<int-command>]}] <effect>
    append <S> <effect>
    incr <I> [incr <I>]
    puts [list $<S> [gets <@channel> <S>] $<S>]
    puts [expr {$<X> + [set <X> <num>] * $<X>}]
    puts [string range <effect> [<@say> 0] [<@say> end]]
    puts [dict create <effect> <effect> <effect> <effect>]
    puts [join [list <effect> <word>] <effect>]
    puts [lindex [list <effect> <word>] [<@say> 0]]
    puts [string equal <effect> <effect>][string match <effect> <effect>]
    puts [expr {[<word-command>] in [<list-command>]}]
    foreach <+S> [list <effect>] <+I> [list <int>] {<loop>}
""",
)
rules(
    "statement",
    "arrays",
    0.3,
    "unset -nocomplain <A>(k1)\narray unset <A> k1*",
    "unsets",
)
rules(
    "statement",
    "text",
    1,
    "append <S> <int>\nappend <S> - <num>\nputs [<word-command>]",
)
rules(
    "statement",
    "text",
    1,
    "append <S> $<S>\nappend <S> <any> <word>\nregsub -all <pattern> $<S> {&&} <S>",
    "grow",
)
rules(
    "statement",
    "links",
    3,
    """
    <@show> <I>
    <@show> <X>
    <@show> <L>
    <@bump> <I> <int>
    <@assign> <X> <num>
    <@assign> <D> <dict>
    <@push> <L> <word>
    <@swap> <X> <X2>
    <@swap> <L> <L2>
    upvar 0 <X> <+X>; <body>
    upvar 0 <A>(1) <+I>; <body>
""",
)
rules(
    "statement",
    "links",
    0.6,
    """
    if {<cond>} {set <C> <word>}; puts [info exists <C>]
    set <C> <word>; if {<cond>} {unset <C>}; if {[catch {set <C>} why]} {puts "error: $why"}
    lappend <C> <int>; puts $<C>; unset <C>
""",
)
rules(
    "statement",
    "traces",
    1.5,
    """
    trace add variable <X> write ::<@halve>
    trace add variable <I> write ::<@watch>
    trace add variable <X> {read write} ::<@watch>; <body>; trace remove variable <X> {read write} ::<@watch>
    trace add variable <D> write ::<@watch>
    <@clamp> <X>
    <@alias> <X> <+X>; <body>
    <@alias> <L> <+L>; <body>
""",
    "dynamic",
)
rules(
    "statement",
    "scripts",
    2,
    """
    eval {<body>}
    eval [list set <X> <num>]
    eval lappend <L> [list <word>]
    set <C> {<body>}; eval $<C>
    set <C> <X>; set $<C> <num>
    set <C> incr; $<C> <I>
    uplevel 0 {<body>}
    <@each> <+I> {1 2 3} {<loop>}
    <@repeat> 2 {<loop>}
    <@unless> {<cond>} {<body>}
    <@around> {<body>}
""",
    "dynamic",
)
rules("statement", "scripts", 0.3, "puts [lrange [info level 0] 1 end]", "dynamic proc")
rules(
    "statement",
    "lambdas",
    0.8,
    """
    set <C> <lambda:num>; set <X> [apply $<C> <int>]
    set <C> [list apply <lambda:word>]; puts [{*}$<C> <int>]
    apply {{name} {upvar 1 $name v; set v [expr {$v / 2.0}]}} <X>
""",
)
rules(
    "statement",
    "control",
    3,
    """
    if {<cond>} {<body>}
    if {<cond>} {<body>} else {<body>}
    if {<cond>} then {<body>} elseif {<cond>} {<body>}
    switch -- <word> {a - 1 {<body>} default {<body>}}
    switch -glob -- <any> {<glob> {<body>} 1* {<body>}}
    switch -regexp -matchvar <L> -- <word> {<pattern> {<body>}}
""",
)
rules(
    "statement",
    "loops",
    3,
    """
    for {set <C> 0} {$<C> < 3} {incr <C>} {incr <I> $<C>; <loop>}; puts $<C>
    for {set <C> 0} {$<C> < $<I> % 4} {incr <C>} {<loop>}
    for {set <C> 4} {$<C> > 0} {incr <C> [expr {-2 - <iexpr> % 2}]} {<loop>}
    for {set <C> 0x0} {$<C> <= 1} {set <C> [expr {$<C> + 0.5}]} {set <X> $<C>; <loop>}
    set <C> 0; while {[incr <C>] < 4 && <cond>} {<loop>}
    set <C> 0; while 1 {if {[incr <C>] > 2} break; <loop>}
    foreach <+I> {1 02 3} {<loop>}
    foreach <X> {1 2.0 3} <+S> {p q} {<loop>}
    foreach <X> [list <num> <num>] {<loop>}
    foreach <+S> $<L> {<longloop>}
    foreach {<S> <+S>} <list> {<longloop>}
""",
)
rules(
    "statement",
    "dicts",
    1.5,
    """
    foreach {<+S> <+I>} $<D> {incr <I> $<+I>; <longloop>}
    foreach {<+S> <+I>} $<D> {incr <I> $<+I>}
    dict for {<+S> <+I>} $<D> {<longloop>}
    for {set <C> 0} {$<C> < <size>} {incr <C>} {dict set <D> k$<C> <int>; <longloop>}
""",
)
rules(
    "statement",
    "core",
    4,
    """
    if {<cond>} break
    if {<cond>} continue
    if {<cond>} {<body>; break}
    if {<cond>} <@stop>
    <@skip> [expr {<cond>}]
""",
    "loop",
)
rules(
    "statement",
    "control",
    1,
    """
    if {<cond>} {return <result>}
    if {<cond>} {return -level 1 -code ok <result>}
""",
    "proc",
)
rules(
    "statement",
    "errors",
    2.5,
    """
    if {[catch {<guarded>} why] == 1} {puts "error: $why"}
    puts [catch {<guarded:word>} <S>]
    catch {<guarded:int>} <S> <C>; puts [list [dict get $<C> -code] [dict get $<C> -level] $<S>]
    try {<guarded>} on error {why} {puts "error: $why"; <body>}
    try {<guarded>} trap APP {why <C>} {puts [dict get $<C> -errorcode]} on error why {puts "error: $why"} finally {<body>}
    try {<guarded:num>} on ok {<+X>} {<body>} on error {why} {puts "error: $why"}
    try {<body>} finally {<body>}
    try {<body>} on ok {} {} finally {<body>}
    try {<loop>} on break {} {<body>} on continue {} {}
""",
)
rules(
    "statement",
    "core",
    4,
    """
    if {<cond>} {error <word>}
    if {<cond>} {throw {APP ODD} <word>}
    if {<cond>} {<@fail> <int>}
    set <I> [expr {<iexpr> / ($<I> % 2)}]
    set <X> [expr {$<S> + 1}]
    set <I> [dict get $<D> <key>]
    lappend <L> <word> [<@fail> <word>]
    set <L> [lmap <C> {1 0} {expr {1 / $<C>}}]
    incr <I> $<X>
    set <I> $<A>(<key>)
""",
    "caught",
)
