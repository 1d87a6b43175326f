# Summarise a timing report by clock. Give a report's path, or none for the example.

set example {
Path 1  clk_core  u_alu/sum_reg[3]/D    slack -0.142 (VIOLATED)
Path 2  clk_core  u_alu/sum_reg[2]/D    slack -0.051 (VIOLATED)
Path 3  clk_io    u_uart/tx_reg/D       slack  0.310 (MET)
Path 4  clk_core  u_fetch/pc_reg[7]/D   slack  0.024 (MET)
Path 5  clk_io    u_spi/shift_reg[0]/D  slack -0.008 (VIOLATED)
}

proc readFile {path} {
    set channel [open $path]
    try {
        return [read $channel]
    } finally {
        close $channel
    }
}

# A dict from each clock to a list of {endpoint slack} pairs.
proc parseReport {text} {
    set paths [dict create]
    foreach line [split $text \n] {
        if {[regexp {^Path \d+ +(\S+) +(\S+) +slack +(\S+)} $line -> clock pin slack]} {
            dict lappend paths $clock [list $pin $slack]
        }
    }
    return $paths
}

proc grade {slack} {
    if {$slack >= 0} {
        return ok
    } elseif {$slack > -0.1} {
        return marginal
    }
    return failing
}

proc summarise {clock paths} {
    set failing 0
    set negativeSlack 0.0
    foreach path $paths {
        set slack [lindex $path 1]
        if {$slack < 0} {
            incr failing
            set negativeSlack [expr {$negativeSlack + $slack}]
        }
    }
    lassign [lindex [lsort -real -index 1 $paths] 0] worstPin worst
    puts [format "%-9s %d of %d fail, TNS %.3f" $clock $failing [llength $paths] $negativeSlack]

    switch [grade $worst] {
        ok {puts "  all paths are met"}
        marginal {puts "  watch $worstPin"}
        default {puts "  fix $worstPin first ($worst)"}
    }
}

set report [expr {$argc ? [readFile [lindex $argv 0]] : $example}]
dict for {clock paths} [parseReport $report] {
    summarise $clock $paths
}
