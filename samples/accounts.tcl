# Two kinds of bank account.

oo::class create Account {
    variable balance history

    constructor {{opening 0}} {
        set balance $opening
        set history {}
        return
    }

    # Gives the new balance.
    method deposit {amount} {
        lappend history $amount
        incr balance $amount
    }

    method withdraw {amount} {
        if {$amount > $balance} {
            throw {BANK FUNDS} "only $balance left"
        }
        my deposit [expr {-$amount}]
    }

    method balance {} {
        return $balance
    }

    method statement {} {
        return "[join $history {, }] leaves $balance"
    }
}

oo::class create Savings {
    superclass Account
    variable balance rate

    constructor {opening percent} {
        next $opening
        set rate $percent
        return
    }

    method Interest {} {
        expr {$balance * $rate / 100}
    }

    method accrue {} {
        my deposit [my Interest]
    }
}

set account [Savings new 1000 5]
$account withdraw 200
$account accrue
puts [$account statement]
