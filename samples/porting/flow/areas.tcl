# The area of a cell in square microns, with a margin for routing.
proc padded_area {cell} {
    return [expr [get_property AREA $cell] * 1.5]
}

# The cells that match a pattern and are larger than the limit.
proc big_cells {pattern limit} {
    set names {}
    foreach cell [get_cells $pattern] {
        if {[padded_area $cell] > $limit} {lappend names $cell}
    }
    return $names
}
