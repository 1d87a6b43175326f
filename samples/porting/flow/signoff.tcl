source [file join [file dirname [info script]] areas.tcl]

create_clock -period 2.5 -name core clk
set_false_path -to data[3]

set big [big_cells u* 10]
set report [open $env(OUT)/big.txt w]
foreach cell $big {
    puts $report "$cell: [padded_area $cell]"
}
close $report
puts "[llength $big] big cells"

# A site can add a step of its own.
if {[info exists env(EXTRA_STEP)]} {
    eval $env(EXTRA_STEP)
}
