# Evaluate as many different scripts as the argument says. Memory must stay flat.
set total 0
for {set i 0} {$i < [lindex $argv 0]} {incr i} {
    eval "incr total \[string length k$i\]"
}
puts $total
