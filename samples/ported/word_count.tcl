# How often each word occurs in a text.
proc tally {text} {
    set counts [dict create]
    foreach word [split [string tolower $text]] {
        if {$word eq ""} continue
        dict incr counts $word
    }
    return $counts
}

# Print the words that occur at least `least` times, and give the highest count.
proc show_common {counts least} {
    set highest 0
    dict for {word count} $counts {
        if {$count > $highest} {set highest $count}
        if {$count >= $least} {puts "$word: $count"}
    }
    return $highest
}

set counts [tally "The cat saw the dog and the dog saw a bird"]
puts "at most [show_common $counts 2] times"
