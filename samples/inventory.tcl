# A library with state of its own, behind an ensemble.

namespace eval inventory {
    variable stock [dict create]
    namespace export add take report
    namespace ensemble create

    proc add {part {count 1}} {
        variable stock
        dict incr stock $part $count
        return
    }

    # Take parts out, and say how many are left.
    proc take {part count} {
        variable stock
        if {![dict exists $stock $part] || [dict get $stock $part] < $count} {
            return -code error -errorcode {INVENTORY SHORT} "not enough of $part"
        }
        dict incr stock $part [expr {-$count}]
        dict get $stock $part
    }

    proc report {} {
        variable stock
        dict for {part count} $stock {
            puts [format "%-8s %3d" $part $count]
        }
    }
}

inventory add bolt 40
inventory add nut 25
inventory add bolt
puts "[inventory take nut 5] nuts left"
catch {inventory take washer 1} problem
puts $problem
inventory report
