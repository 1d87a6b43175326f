proc grade {slack} {
    if {$slack >= 0} {
        return met
    } elseif {$slack > -0.1} {
        return marginal
    } else {
        return violated
    }
}

# Number the paths of a timing log, and say how each one did.
proc summarize {lines} {
    set position 0
    foreach line $lines {
        incr position
        if {[regexp {^(\S+) +slack +(\S+)$} $line -> path slack]} {
            puts "$position. $path is [grade $slack]"
        } else {
            puts "$position. not a path: $line"
        }
    }
}

summarize {
    "alu/carry slack 0.42"
    "ram/read slack -0.05"
    "end of group"
    "io/pad3 slack -1.20"
}
