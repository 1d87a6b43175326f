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
