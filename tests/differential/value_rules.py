"""Templates of words, lists and dicts, and of the commands that give them."""

from productions import rules, words

# What the shrinker tries in place of a phrase of each kind.
SIMPLEST = {
    **dict.fromkeys("int step num iexpr xexpr cond any".split(), "1"),
    **dict.fromkeys("index slot".split(), "0"),
    **dict.fromkeys("word key effect".split(), "w"),
    **dict.fromkeys("int-command num-command word-command".split(), "list 1"),
    "list": "{u v}",
    "list-command": "list u v",
    "dict": "{k0 1}",
    "dict-command": "list k0 1",
}

words("size", "core", 1, "2 3 7 8 9 15 16 16 17 17 20 31 32 33 63 64 65 130")
words("index", "core", 4, "0 0 1 2 3 15 16 end end end-1 end-2 -1 1+1 0x1 end+1")
rules("index", "core", 1, "[expr {<iexpr> % 5}]")
rules("index", "core", 1, "[llength $<L>]-1\n[expr {<iexpr> % 5}]+1\n$<S>-1\n$<X>+1")
words("slot", "core", 3, "0 1 2")
rules("slot", "effects", 1, "[expr {<iexpr> % 3}]\n[expr {[incr <I>] % 3}]")
words("key", "core", 4, "k0 k1 k2 k7 k15 k40 new 1 01 $<I> k$<I> $<S>")
rules("key", "effects", 2, "<effect>")
rules(
    "effect",
    "core",
    1,
    """
    [incr <I>]
    k[incr <I>]
    [gets <@channel>]
    [gets <@channel>]
    [read <@channel> 1]
    [tell <@channel>]
    [<@say> k1]
    [<@tick>]
    [<int-command>]
""",
)
words("pattern", "core", 1, r"{\d+} {[a-k]} {^(\w)(\w*)} {(k)(\d)?} {\s+} {1|2} {.$} b")
words("glob", "core", 1, "k1* *1 ? {[a-k]*} * *a* k?")

words("word", "core", 3, "a b ab k1 new Zed é 1 true")
rules(
    "word",
    "text",
    1,
    r"""
    {}
    {a b}
    " p"
    a\ b
    {$v}
    {[v]}
    #h
    "t\tu"
    {q"r}
    a\\b
    -x
""",
)
rules("word", "core", 4, "$<S>")
rules("word", "core", 7, "<int>\n<num>\n[<word-command>]\n[<word-command>]")
rules(
    "word",
    "text",
    2,
    '"$<S>-<int>"\n"<num>:$<X>"\n$<S>$<S2>\n"$<I>[<word-command>]$<I>"',
    "grow",
)
rules("word-command", "calls", 4, "<call:word>")
rules(
    "word-command",
    "effects",
    3,
    "gets <@channel>\n<@say> <word>\nset <S> <word>\nappend <S> z",
)
rules(
    "word-command",
    "lists",
    3,
    "lindex $<L> <index>\nlindex <list> <index>\nlindex $<L> end",
)
rules(
    "word-command",
    "dicts",
    2,
    "lindex $<D> <index>\nlindex [dict keys $<D>] end\nstring range $<D> end-8 end",
)
rules("word-command", "core", 0.5, "set <S>\nstring cat $<I>")
rules(
    "word-command",
    "text",
    3,
    """
    string range <any> <index> <index>
    string index <any> <index>
    string toupper <word>
    string trim <word> " 0a"
    string reverse <word>
    string map {a b 1 2} <word>
    string replace <word> 0 1 R
    regsub -all -- <pattern> <word> _
    format %s <num>
    format %03d|%5.1f <int> <num>
""",
)
rules(
    "word-command",
    "text",
    2,
    r"""
    join $<L> ,
    join $<D> :
    join <list>
    string cat <word> <word>
    string repeat <word> 2
    format {%s=%-4s} <word> <word>
    regsub <pattern> <word> {(&)}
    subst {$<S>/[<int-command>]/$<X>}
    append <S> <word>
""",
    "grow",
)
rules(
    "word-command",
    "scripts",
    1,
    """
    regsub {Obj\\d+} [namespace current] Obj
    info level
    eval {<word-command>}
    eval [list string cat <word>]
    set [string cat <S>]
""",
    "dynamic",
)
rules("any", "core", 1, "<word>\n<word>\n<num>\n$<L>\n$<D>\n<list>\n<dict>")

rules("list", "core", 2, '{}\n{a b c}\n{3 1 2}\n{a  {b c}   0x10}\n"1.0 01 b"\n{ k1 }')
rules("list", "core", 6, "$<L>")
rules("list", "dicts", 1.5, "$<D>")
rules("list", "core", 6, "[<list-command>]")
rules("list-command", "calls", 4, "<call:list>")
rules(
    "list-command",
    "lists",
    5,
    """
    list $<I> $<X>
    list <word> <word>
    lrange <list> <index> <index>
    lrange $<L> 0 end
    lrange $<L> 1 end
    lreverse <list>
    lsort <list>
    lsort -unique -decreasing $<L>
    lsort -dictionary $<L>
    linsert $<L> <index> <word>
    lreplace $<L> 0 0 <word>
    lsearch -all -inline $<L> <glob>
    lassign <list> <S>
    lappend <L> <word>
    set <L> <list>
    <@numbers> <size>
""",
)
rules(
    "list-command",
    "lists",
    2,
    """
    concat <list> <list>
    list {*}<list> <any>
    list <any> <any>
    list $<L> [lappend <L> <word>] $<L>
    lrepeat 2 <any>
""",
    "grow",
)
rules(
    "list-command",
    "text",
    1,
    "split <word> {}\nsplit <any>\nregexp -all -inline -- <pattern> <any>",
    "grow",
)
rules(
    "list-command",
    "dicts",
    2,
    """
    dict keys $<D>
    dict keys <dict> <glob>
    dict values $<D>
    lsort -integer [dict values $<D>]
    lrange $<D> end-3 end
    lsort -stride 2 $<D>
""",
)
rules(
    "list-command",
    "arrays",
    0.7,
    "lsort [array names <A>]\nlsort -stride 2 [array get <A>]",
)
rules("list-command", "arrays", 0.7, "array names <A>\narray get <A>", "ordered")
rules(
    "list-command",
    "control",
    1.5,
    """
    lmap <+S> <list> {<longloop:word>}
    lmap {<+S> <+I>} $<D> {<longloop:int>}
    lmap <+I> {1 2 3} {<loop:num>}
""",
)
rules(
    "list-command",
    "lambdas",
    1,
    """
    <@mapped> <lambda:word> {1 2 0x3}
    apply <lambda:list> <int>
    lsort -command {apply {{p q} {string compare $q $p}}} <list>
""",
    "grow",
)

rules("dict", "core", 2, "{k0 1}\n{k0 0x10  k1 2}\n{k0 1 k1 2 k0 3}")
rules("dict", "core", 6, "$<D>")
rules("dict", "core", 5, "[<dict-command>]")
rules("dict-command", "calls", 3, "<call:dict>")
rules(
    "dict-command",
    "dicts",
    5,
    """
    dict create k0 $<I>
    dict create k0 <int> <key> <int>
    list k0 <int> <key> <int>
    dict merge <dict> <dict>
    dict replace $<D> <key> <int>
    dict remove <dict> k1 k7
    dict filter $<D> key k0 <glob>
    dict set <D> <key> <int>
    dict incr <D> <key>
    <@table> <size>
    dict merge {k0 0} [dict map {<+S> <+I>} <dict> {<longloop:int>}]
""",
)

# Words whose types are known, which become Python's own methods and slices.
rules(
    "word-command",
    "text",
    2,
    r"""
    string trimright "$<S>." ".0a"
    string first a "$<S>:$<I>"
    string last 1 "$<I>$<S>"
    string map {a {} b 2} "b$<S>"
    string range "$<S>-" end-2 [expr {[string length $<S>] - 1}]
    lrange [list $<S> $<I> z] <index> <index>
    regsub -all a "a$<S>" <word>
    regexp -all <pattern> <word>
    format %s:%02x "$<S>." [expr {<iexpr> & 255}]
""",
)
