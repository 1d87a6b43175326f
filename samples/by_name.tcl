# Variables and arrays passed by name.

proc swap {firstName secondName} {
    upvar 1 $firstName first $secondName second
    set held $first
    set first $second
    set second $held
    return
}

# Count each word in the caller's array.
proc tally {arrayName words} {
    upvar 1 $arrayName counts
    foreach word $words {
        incr counts($word)
    }
}

proc main {} {
    set left port
    set right starboard
    swap left right
    puts "$left $right"

    tally seen {to be or not to be}
    foreach word [lsort [array names seen]] {
        puts "$word: $seen($word)"
    }
}

main
