# Plane geometry, called from Python by geometry_driver.py.

set units mm
array set paper {A4 {210 297} A5 {148 210}}

# The distance between two points, each a list of x and y.
proc distance {from to} {
    lassign $from x1 y1
    lassign $to x2 y2
    expr {hypot($x2 - $x1, $y2 - $y1)}
}

# The smallest upright box around some points, with a margin on each side.
proc bounding-box {points {margin 0}} {
    if {[llength $points] == 0} {
        throw {GEOMETRY EMPTY} "no points to enclose"
    }
    set xs [lmap point $points {lindex $point 0}]
    set ys [lmap point $points {lindex $point 1}]
    dict create \
        left [expr {[tcl::mathfunc::min {*}$xs] - $margin}] \
        right [expr {[tcl::mathfunc::max {*}$xs] + $margin}] \
        bottom [expr {[tcl::mathfunc::min {*}$ys] - $margin}] \
        top [expr {[tcl::mathfunc::max {*}$ys] + $margin}]
}

# Move each point through a command that takes x and y.
proc transform {points command} {
    lmap point $points {{*}$command {*}$point}
}

namespace eval shapes {
    variable measured 0

    # The area of a rectangle.
    proc area {width height} {
        variable measured
        incr measured
        expr {$width * $height}
    }
}
