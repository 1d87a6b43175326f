oo::class create Node {
    variable key left right
    constructor {k} {set key $k; set left {}; set right {}}
    method insert {k} {
        if {$k < $key} {
            if {$left eq ""} {set left [Node new $k]} else {$left insert $k}
        } else {
            if {$right eq ""} {set right [Node new $k]} else {$right insert $k}
        }
    }
    method depth {} {expr {1 + max($left eq "" ? 0 : [$left depth], $right eq "" ? 0 : [$right depth])}}
    destructor {foreach c [list $left $right] {if {$c ne ""} {$c destroy}}}
}
set root [Node new 5000]; set s 1
for {set i 0} {$i < 8000} {incr i} {set s [expr {$s * 48271 % 2147483647}]; $root insert [expr {$s % 10000}]}
puts [$root depth]
$root destroy
