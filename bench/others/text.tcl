package require textutil
package require soundex
set words {alpha beta gamma delta epsilon zeta eta theta iota kappa lambda}
for {set i 0} {$i < 6000} {incr i} {append text [lindex $words [expr {$i * 7 % 11}]] " "; lappend codes [soundex::knuth [lindex $words [expr {$i % 11}]]]}
puts [string length [textutil::adjust $text -length 60 -justify plain]]
puts [llength [textutil::splitx $text {a\s+}]]
puts [string length [textutil::untabify2 [string map {" " \t} $text]]]
puts [lsort -unique $codes]
