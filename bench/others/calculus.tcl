package require math::calculus
package require math::geometry
package require math::numtheory
proc f {x} {expr {sin($x) * exp(-$x / 5)}}
puts [format %.6f [math::calculus::integral 0 10 40000 f]]
for {set i 0} {$i < 3000} {incr i} {incr n [math::geometry::pointInsidePolygon [list [expr {$i % 13}] [expr {$i % 7}]] {0 0 10 0 10 5 5 8 0 5}]}
for {set i 2} {$i < 3000} {incr i} {incr n [llength [math::numtheory::primeFactors $i]]}
puts $n
