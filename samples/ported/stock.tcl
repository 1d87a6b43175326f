oo::class create Shelf {
    variable label count
    constructor {name} {
        set label $name
        set count 0
    }
    method add {amount} {incr count $amount}
    method take {amount} {
        if {$amount > $count} {
            error "only $count $label left"
        }
        incr count -$amount
    }
    method describe {} {return "$count $label"}
}

set shelf [Shelf new bolts]
$shelf add 12
$shelf take 5
puts [$shelf describe]
if {[catch {$shelf take 20} message]} {
    puts "refused: $message"
}
