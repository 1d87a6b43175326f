# Timing constraints for a small design. The commands come from timing.py.

set period 10.0
create_clock -name core -period $period [get_ports clk]
create_clock -name slow -period [expr {4 * $period}] -add [get_ports clk]

# Give each bit of a bus a little more time than the one before.
proc stagger {bus width first step} {
    for {set bit 0} {$bit < $width} {incr bit} {
        set delay [expr {$first + $bit * $step}]
        set_input_delay -clock core $delay [get_ports $bus\[$bit\]]
    }
}

stagger data 3 1.0 0.25
set_input_delay -clock core -max 2.5 [get_ports data[3]]
set_output_delay -clock slow -0.5 [get_ports {result[0] result[1]}]
set_false_path -from [get_ports reset] -to [get_ports result[*]]

if {[catch {get_ports address[7]} message]} {
    puts "skipped: $message"
}
report_constraints
