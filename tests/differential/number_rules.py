"""Templates of numbers, expressions and conditions."""

from productions import rules, words

# For `dict incr`, where tclsh keeps odd spellings and cuts a long literal to 32 bits.
rules("step", "core", 1, "2\n-1\n[expr {<iexpr> + 1}]")
words("int", "core", 4, "0 1 2 3 5 7 12 -1 -4 100")
words("int", "spelling", 1.5, "0x10 010 +5 0b11 0o7 007 -0 00 0XfF")
words("int", "spelling", 0.3, "4294967296 9223372036854775807 -2147483649")
words("int", "core", 6, "$<I> $<I> ${<I>}")
rules("int", "arrays", 1, "$<A>(<slot>)")
rules("int", "core", 7, "[<int-command>]")
rules("int-command", "core", 4, "expr {<iexpr>}\nexpr {<iexpr>}\nexpr {<cond> ? 1 : 0}")
rules("int-command", "calls", 5, "<call:int>")
rules("int-command", "core", 0.5, "set <I>")
rules(
    "int-command",
    "unbraced",
    1.5,
    """
    expr <int> + <int>
    expr $<I> * 2 - <int>
    expr ($<I> + <int>) / 2
    expr "$<I> % 7 + <int>"
    expr {$<I>} - <int>
    expr -$<I>
    expr $<I> > <int> ? $<I> : 0x1F
    expr [join [list $<I> <int> 1] +] * 2
""",
)
rules(
    "int-command",
    "effects",
    3,
    """
    incr <I>
    incr <I> <int>
    set <I> <int>
    <@say> <int>
    <@tick>
    <@bump> <I>
    incr <A>(<key>)
    gets <@channel> <S>
    string length [gets <@channel>]
    llength [lappend <L> <word>]
    dict size [dict set <D> <key> <int>]
""",
)
rules(
    "int-command",
    "lists",
    2,
    """
    llength <list>
    llength $<L>
    lsearch $<L> <glob>
    lsearch -exact $<L> <word>
""",
)
rules(
    "int-command",
    "dicts",
    3,
    """
    dict size $<D>
    dict get $<D> k0
    dict get <dict> k0
    dict exists $<D> <key>
    llength $<D>
    lindex $<D> end
    lsearch -exact $<D> <key>
    string length $<D>
    tcl::mathop::+ {*}[dict values $<D>]
""",
)
rules(
    "int-command",
    "text",
    2,
    """
    string length <any>
    string first <word> <any>
    string compare <word> <word>
    string equal <any> <any>
    string is integer -strict <any>
    string is double <word>
    string match <glob> <word>
    regexp <pattern> <any>
    regexp -all -- <pattern> <any>
    regexp <pattern> <word> <S> <S2>
    regsub <pattern> <word> _ <S>
    scan 12:ab %d:%s <I> <S>
""",
)
rules("int-command", "arrays", 1, "array size <A>\ninfo exists <A>(<key>)")
rules(
    "int-command", "lambdas", 1, "apply <lambda:int> <int>\n<@twice> <lambda:int> <int>"
)
rules(
    "int-command",
    "control",
    0.7,
    """
    if {<cond>} {<body:int>} else {<body:int>}
    try {<body:int>} finally {<body>}
    switch -glob -- <word> {<glob> {<body:int>} default {<int-command>}}
""",
)

rules("iexpr", "core", 6, "$<I>\n$<I>\n$<I>\n1\n2\n7\n-3")
words("iexpr", "spelling", 0.7, '0x10 010 "3" "0x1f" {4} 9223372036854775807')
rules("iexpr", "core", 3, "[<int-command>]")
rules("iexpr", "arrays", 0.7, "$<A>(<slot>)")
rules(
    "iexpr",
    "core",
    5,
    """
    (<iexpr> + <iexpr>)
    ($<I> + <iexpr>)
    (<iexpr> - <iexpr>)
    (<iexpr> * <iexpr> % 1009)
    (<iexpr> / 3)
    (<iexpr> % -5)
    (<iexpr> / (<iexpr> | 1))
    (<iexpr> & <iexpr>)
    (<iexpr> ^ 5)
    (<iexpr> >> 1)
    ((<iexpr> % 9) << 62)
    ((<iexpr> % 9) ** 2)
    -<iexpr>
    ~<iexpr>
    (<cond> ? <iexpr> : <iexpr>)
    (!<cond>)
    int(<xexpr>)
    round(<xexpr> + 0)
    abs(<iexpr> - 1)
    max(<iexpr>, <iexpr>)
""",
)

words("num", "core", 2, "2.5 0.1 -1.5 7.0 3 10")
words("num", "spelling", 1.5, "1.50 1e2 .5 5. -0.0 1E3 0.10 +2.0 1e-3 03.5")
rules("num", "core", 4, "$<X>")
rules("num", "core", 6, "<int>\n[<num-command>]\n[<num-command>]")
rules("num-command", "core", 5, "expr {<xexpr>}\nexpr {$<X> / 2}")
rules("num-command", "calls", 4, "<call:num>")
rules(
    "num-command",
    "unbraced",
    1.5,
    """
    expr <num> + <num>
    expr $<X> / 2
    expr $<X>*1.5
    expr "<num> - $<X>"
    expr double($<X>) / 4
    expr $<X>
""",
)
rules("num-command", "effects", 1.5, "set <X> <num>\n<@say> <num>\nformat %.2f <num>")
rules("xexpr", "core", 5, "$<X>\n$<X>\n$<X>\n$<I>\n0.5\n2.0\n3\n1e1")
rules("xexpr", "core", 2, "[<num-command>]\n<iexpr>")
rules(
    "xexpr",
    "core",
    5,
    """
    (<xexpr> + <xexpr>)
    ($<X> - <xexpr>)
    (<xexpr> * 1.5)
    (<xexpr> / 4)
    ($<X> / 2)
    -<xexpr>
    double(<xexpr>)
    floor(<xexpr>)
    sqrt(abs(<xexpr>))
    min(<xexpr>, <xexpr>)
    (<cond> ? <xexpr> : <xexpr>)
""",
)

rules(
    "cond",
    "core",
    5,
    """
    ($<I> % 2)
    ($<I> > 2)
    ($<X> <= $<I>)
    (<iexpr> < <iexpr>)
    (<xexpr> >= <xexpr>)
    (<iexpr> == <xexpr>)
    (<cond> && <cond>)
    (<cond> || <cond>)
    !<cond>
    [<int-command>]
""",
)
words("cond", "spelling", 0.4, 'yes off "true" 0 1 0.0')
rules(
    "cond",
    "text",
    2,
    """
    ($<S> eq $<S2>)
    ($<S> == $<I>)
    ($<S> < $<S2>)
    ($<S> ne "")
    ($<I> eq "16")
    ($<X> eq [<num-command>])
    ([<word-command>] != 1)
""",
)
rules(
    "cond",
    "lists",
    1,
    '($<S> in $<L>)\n($<I> ni $<L>)\n("new" in $<L>)\n($<L> eq $<L2>)',
)
rules("cond", "dicts", 1, '("new" in $<D>)\n($<I> in $<D>)\n[dict exists $<D> <key>]')
