namespace eval db {
    variable rows {}
    proc add {id args} {variable rows; dict for {k v} $args {dict set rows $id $k $v}}
    proc query {body} {variable rows; set out {}; dict for {id row} $rows {dict with row {if $body {lappend out $id}}}; return $out}
    proc bump {id} {variable rows; dict update rows $id r {dict incr r hits}}
}
for {set i 0} {$i < 8000} {incr i} {db::add c$i area [expr {$i % 50 * 1.5}] kind [lindex {and or xor} [expr {$i % 3}]] hits 0}
foreach q {{$area > 30} {$kind eq "xor"} {$area < 3 && $kind ne "or"}} {foreach id [db::query $q] {db::bump $id}}
foreach {id row} $::db::rows {append report [subst {$id: [dict get $row hits]\n}]}
puts [string length $report]
