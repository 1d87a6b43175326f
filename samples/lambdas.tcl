# Lambdas: applied on the spot, passed as values, and used to sort.

proc keep {test values} {
    set kept {}
    foreach value $values {
        if {[apply $test $value]} {
            lappend kept $value
        }
    }
    return $kept
}

proc fold {combine result values} {
    foreach value $values {
        set result [apply $combine $result $value]
    }
    return $result
}

proc main {} {
    set odd [keep {n {expr {$n % 2}}} {3 8 5 12 7}]
    puts "odd: $odd"
    puts "product: [fold {{a b} {expr {$a * $b}}} 1 $odd]"
    puts [apply {{word {times 2}} {string repeat $word $times}} echo]
    puts [lsort -command {apply {{a b} {
        expr {[string length $a] - [string length $b]}
    }}} {banana fig cherry}]
}

main
