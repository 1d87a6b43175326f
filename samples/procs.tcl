# Procs: defaults, rest arguments, recursion and errors.

# The greatest common divisor of two integers.
proc gcd {a b} {
    while {$b != 0} {
        lassign [list $b [expr {$a % $b}]] a b
    }
    return $a
}

# The nth Fibonacci number.
proc fib {n} {
    if {$n < 2} {return $n}
    expr {[fib [expr {$n - 1}]] + [fib [expr {$n - 2}]]}
}

# The mean of one or more numbers.
proc mean {first args} {
    set total $first
    foreach value $args {
        set total [expr {$total + $value}]
    }
    expr {$total / (1.0 + [llength $args])}
}

proc greet {who {greeting Hello}} {
    if {$who eq ""} {
        error "nobody to greet"
    }
    return "$greeting, $who!"
}

puts [gcd 84 36]
puts [fib 20]
puts [mean 2 4 9]
puts [greet world]
if {[catch {greet ""} message]} {
    puts "failed: $message"
}
