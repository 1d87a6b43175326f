package require generator
generator define upto {n} {for {set i 0} {$i < $n} {incr i} {generator yield $i}}
generator foreach x [upto 20000] {incr n $x}
puts $n
proc step {} {yield; set k 0; while 1 {incr k [yield $k]}}
coroutine c step; c
for {set i 0} {$i < 50000} {incr i} {set r [c 2]}
puts $r
for {set i 0} {$i < 3000} {incr i} {incr n [string length [clock format [expr {$i * 86400}] -gmt 1 -format "%Y-%m-%d %a"]]}
puts $n
