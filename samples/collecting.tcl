# lmap: a comprehension where that is exact, else a loop that appends.

# Squares of the odd values, scaled.
proc oddSquares {values {scale 1}} {
    lmap x $values {
        if {$x % 2 == 0} continue
        expr {$x * $x * $scale}
    }
}

# The lists are walked side by side.
proc products {prices quantities} {
    lmap price $prices quantity $quantities {expr {$price * $quantity}}
}

# Running totals, until one would pass the limit.
proc totalsUpTo {limit amounts} {
    set sum 0
    set totals [lmap amount $amounts {
        if {$sum + $amount > $limit} break
        incr sum $amount
    }]
    return $totals
}

puts [oddSquares {1 2 3 4 5} 10]
puts [products {2.5 4 10} {2 3 1}]
puts [totalsUpTo 10 {3 4 2 5 1}]
