# Parsing JSON with Tcllib.
set auto_path [list [info library] {*}$env(TCLLIBPATH)]
package require json
proc main {} {
    set records {}
    for {set i 0} {$i < 400} {incr i} {
        lappend records "{\"id\": $i, \"name\": \"cell $i\", \"pins\": \[1, 2.5, true, null\]}"
    }
    set text "\[[join $records ,]\]"
    set total 0
    for {set round 0} {$round < 12} {incr round} {
        foreach record [json::json2dict $text] {incr total [dict get $record id]}
    }
    puts $total
}
main
