# Runs programs for judge.py, each in a child interpreter. It reads the name of a folder,
# runs main.tcl there, and follows the output with a NUL, the status, the message and a
# NUL line.
fconfigure stdout -encoding utf-8 -buffering full

proc leave {child {status 0}} {
    set ::status $status
    interp cancel -unwind $child
}

while {[gets stdin folder] > 0} {
    cd $folder
    unset -nocomplain status
    set child [interp create]
    interp alias $child exit {} leave $child
    interp limit $child time -seconds [expr {[clock seconds] + 10}]
    set code [catch {$child eval [list source $folder/main.tcl]} message options]
    if {[info exists status] || $code == 0} {
        set ending [list [incr status 0] ""]
    } elseif {$code == 1 && ![string match {TCL LIMIT*} [dict get $options -errorcode]]} {
        set ending [list 1 $message]
    } else {
        set ending {none ""}
    }
    interp delete $child
    cd /
    puts "\0[join $ending \n]\n\0"
    flush stdout
}
