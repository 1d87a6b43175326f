# Writing and splitting CSV with Tcllib.
set auto_path [list [info library] {*}$env(TCLLIBPATH)]
package require csv
proc main {} {
    set total 0
    for {set i 0} {$i < 20000} {incr i} {
        set line [csv::join [list $i "net, $i" {say "hi"} 2.5]]
        incr total [string length [lindex [csv::split $line] 1]]
    }
    puts $total
}
main
