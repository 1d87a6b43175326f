# A control structure of one's own.

# Run the body until it stops failing, but at most `limit` times.
proc retry {limit body} {
    for {set attempt 1} {$attempt <= $limit} {incr attempt} {
        try {
            return [uplevel 1 $body]
        } trap {FLAKY} problem {
            puts "attempt $attempt: $problem"
        }
    }
    error "gave up after $limit attempts"
}

proc main {} {
    set calls 0
    set answer [retry 5 {
        incr calls
        if {$calls < 3} {
            throw FLAKY "no reply yet"
        }
        expr {$calls * 14}
    }]
    puts "got $answer after $calls calls"
}

main
