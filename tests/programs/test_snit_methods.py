"""The methods of a snit type, with Tcllib's own snit underneath."""

from pathlib import Path

import corpus
import pytest

TCLLIB = next(Path("/usr/share/tcltk").glob("tcllib*"), None)

PROGRAM = """\
package require snit
snit::type Counter {
    option -step -default 1
    variable count 0
    variable missing
    typevariable made 0
    component helper
    constructor {args} {incr made; $self configurelist $args}
    method bump {} {incr count $options(-step)}
    method add {a {b 10} args} {incr count [expr {$a + $b + [llength $args]}]}
    method padded {width} {format %0*d/%d $width $count $made}
    method broken {} {return $missing}
    method helped {} {info exists helper}
    method twice {} {$self bump; $self bump}
    method down {n} {if {$n} {tailcall $self down [incr n -1]}; return $self}
    method reach {name} {upvar 1 $name theirs; incr theirs $count}
    method home {} {return $selfns}
    typemethod made {} {return $made}
}
Counter a -step 2
Counter b
foreach round {1 2} {
    puts [list [a twice] [b bump] [a add 1] [a add 1 2 x y] [a padded 4] [a down 5]]
    puts [catch {a broken} message]:$message
    puts [catch {a bump 1} message]:$message
}
set mine 1
puts [list [b reach mine] [b helped] [Counter made]]
namespace eval [b home] {unset count}
puts [b bump]
rename b c
puts [list [c twice] [c down 1]]
a destroy
Counter a
puts [list [a bump] [a padded 2]]
"""
# What tclsh prints.
EXPECTED = """\
4 1 15 20 0020/2 ::a
1:can't read "missing": no such variable
1:wrong # args: should be "a bump"
24 2 35 40 0040/2 ::a
1:can't read "missing": no such variable
1:wrong # args: should be "a bump"
3 1 2
1
3 ::c
1 01/3
"""


@pytest.mark.skipif(TCLLIB is None, reason="needs Debian's tcllib")
def test_methods_do_what_tclsh_does(tmp_path):
    source = f"lappend auto_path {TCLLIB}\n{PROGRAM}"
    finished = corpus.run_translated(source, tmp_path)
    assert finished.stdout == EXPECTED, finished.stderr


def test_only_a_method_whose_variables_are_all_known_takes_self():
    generated = corpus.translate(PROGRAM)
    assert "def Counter_bump(self)" in generated
    assert "def Counter_helped(v)" in generated
    assert "def Counter_twice(v)" in generated


PORTED = """\
package require snit
snit::type Ledger {
    option -unit -default EUR
    variable total 0
    typevariable made 0
    constructor {args} {set start [from args -start 0]; incr total $start; incr made}
    method add {amount {note none} args} {
        set line "$amount [$self cget -unit] $note [llength $args]"
        incr total $amount
        double amount
        list $line $amount $total
    }
    method odd {list a-b} {set class [$self add ${a-b}]; list $list $class}
    onconfigure -unit {value} {set upper [string toupper $value]; set options(-unit) $upper}
    proc double {name} {upvar 1 $name number; set number [expr {2 * $number}]}
    variable seen
    method tally {key} {incr seen($key); Twice $selfns; list [$self odd $self 1] $seen($key)}
    proc Twice {selfns} {incr total $total}
    typemethod count {prefix} {set text $prefix$made; return $text}
}
Ledger a -start 5
a configure -unit usd
puts [a add 1]
puts [a add 2 rent x y]
puts [a odd l 3]
puts [Ledger count #]
rename a b
puts [b tally x]
"""


@pytest.mark.skipif(TCLLIB is None, reason="needs Debian's tcllib")
def test_a_ported_body_keeps_its_own_variables_in_python(tmp_path):
    source = f"lappend auto_path {TCLLIB}\n{PORTED}"
    generated = corpus.translate(source, port=True)
    assert "def Ledger_add(self, note, *args)" in generated
    assert "self.odd(self.object_name(), 1)" in generated
    finished = corpus.run_translated(source, tmp_path, port=True)
    assert finished.stdout.splitlines() == [
        "{1 USD none 0} 2 6",
        "{2 USD rent 2} 4 8",
        "l {{3 USD none 0} 6 11}",
        "#1",
        "{::b {{1 USD none 0} 2 23}} 1",
    ], finished.stderr


@pytest.mark.skipif(TCLLIB is None, reason="needs Debian's tcllib")
def test_reaching_a_ported_bodys_local_stops_the_program(tmp_path):
    source = f"""lappend auto_path {TCLLIB}; package require snit
        proc [string cat po ke] {{name}} {{upvar 1 $name theirs; incr theirs}}
        snit::type T {{method run {{command}} {{set n 1; $command [format %c 110]; puts $n}}}}
        [T create t] run poke
    """
    finished = corpus.run_translated(source, tmp_path, port=True)
    assert (finished.returncode, finished.stdout) == (1, "")
    assert '"n"' in finished.stderr and "--port" in finished.stderr


CHANGES = """\
package require snit
snit::type Counter {
    variable count 0
    method bump {by} {incr count $by}
    method home {} {return $selfns}
}
proc often {} {lmap round {1 2 3 4 5 6 7 8} {a bump 1}}
proc heard {args} {incr ::heard}
Counter a
puts [often]
puts [catch {a bump} message]:$message
puts [catch {a bump x} message]:$message
often
namespace eval [a home] {unset count; upvar #0 elsewhere count}
puts "[often] $elsewhere"
a destroy
Counter a
puts [often]
trace add variable [a home]::count write heard
puts "[often] $heard"
proc Counter::Snit_methodbump {type selfns win self by} {return new}
puts [often]
"""


@pytest.mark.skipif(TCLLIB is None, reason="needs Debian's tcllib")
def test_a_method_that_is_called_often_follows_every_change(tmp_path):
    source = f"lappend auto_path {TCLLIB}\n{CHANGES}"
    finished = corpus.run_translated(source, tmp_path)
    assert finished.stdout.splitlines() == [
        "1 2 3 4 5 6 7 8",
        '1:wrong # args: should be "a bump by"',
        '1:expected integer but got "x"',
        "1 2 3 4 5 6 7 8 8",
        "1 2 3 4 5 6 7 8",
        "9 10 11 12 13 14 15 16 8",
        " ".join(["new"] * 8),
    ], finished.stderr


CHECKING = """\
package require snit
snit::type Table {
    variable rows -array {}
    variable last
    method put {pair args} {
        if {![regexp {^(\\w+)=(.*)$} $pair -> key value]} {
            return -code error -errorcode {TABLE PAIR} "bad pair: $pair"
        }
        lassign [list {*}$args none] note
        set rows($key) [set last [list $value $note]]
    }
    method drop {key} {
        if {$key eq ""} {error "no key"}
        unset rows($key) last
        lsort [array names rows]
    }
}
Table t
puts [list [t put a=1] [t put b=2 x] [t put c=3] [t drop b] [t put d=4]]
puts [list [catch {t put a} message] $message $errorCode]
puts [list [catch {t drop {}} message] $message [catch {t drop b} message] $message]
"""
CHECKING_PRINTS = """\
{1 none} {2 x} {3 none} {a c} {4 none}
1 {bad pair: a} {TABLE PAIR}
1 {no key} 1 {can't unset "rows(b)": no such element in array}
"""


@pytest.mark.skipif(TCLLIB is None, reason="needs Debian's tcllib")
def test_a_method_that_matches_unsets_and_fails_takes_self(tmp_path):
    source = f"lappend auto_path {TCLLIB}\n{CHECKING}"
    generated = corpus.translate(source)
    assert "def Table_put(self, " in generated and "def Table_drop(self, " in generated
    finished = corpus.run_translated(source, tmp_path)
    assert finished.stdout == CHECKING_PRINTS, finished.stderr
