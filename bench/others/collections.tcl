package require struct::set
package require struct::list
package require struct::queue
package require struct::stack
for {set i 0} {$i < 300} {incr i} {lappend a [expr {$i * 3 % 401}]; lappend b [expr {$i * 7 % 397}]}
for {set r 0} {$r < 60} {incr r} {incr n [struct::set size [struct::set intersect [struct::set union $a $b] $b]]}
puts $n
puts [llength [lindex [struct::list longestCommonSubsequence $a $b] 0]]
struct::queue q; struct::stack s
for {set i 0} {$i < 20000} {incr i} {q put $i; s push $i}
while {[q size]} {incr n [expr {[q get] - [s pop]}]}
puts [struct::list fold [struct::list map $a {expr 2 *}] 0 {tcl::mathop::+}]
