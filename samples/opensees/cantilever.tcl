# A steel cantilever with a fibre section: its tip deflection and first period,
# each beside the value from beam theory. Units are newtons, metres and kilograms.
#
#     tcl2py --host tcl2py.hosts.opensees --run cantilever.tcl

pset length 3.0
set width 0.10
set depth 0.20
set modulus 2.e11
set tipLoad 1.e4
set tipMass 500.

proc rectangle {tag material width depth} {
    set y [expr {$depth / 2}]
    set z [expr {$width / 2}]
    section Fiber $tag {
        patch rect $material 200 1 -$y -$z $y $z
    }
}

model basic -ndm 2 -ndf 3
node 1 0. 0.
node 2 $length 0. -mass $tipMass $tipMass 0.
fix 1 1 1 1

uniaxialMaterial Steel01 1 3.55e8 $modulus 0.01
rectangle 1 1 $width $depth
geomTransf Linear 1
element forceBeamColumn 1 1 2 1 "Lobatto 1 5"

pattern Plain 1 Linear {
    load 2 0. -$tipLoad 0.
}

constraints Plain
numberer RCM
system BandGeneral
test NormDispIncr 1.e-10 10
algorithm Newton
integrator LoadControl 0.25
analysis Static
analyze 4

set stiffness [expr {3 * $modulus * $width * $depth**3 / 12 / $length**3}]
set pi [expr {acos(-1)}]
set deflection [expr {-[nodeDisp 2 2]}]
set period [expr {2 * $pi / sqrt([eigen -fullGenLapack 1])}]

puts [format "deflection %.2f mm, in theory %.2f mm" \
    [expr {1000 * $deflection}] [expr {1000 * $tipLoad / $stiffness}]]
puts [format "period %.3f s, in theory %.3f s" \
    $period [expr {2 * $pi * sqrt($tipMass / $stiffness)}]]
