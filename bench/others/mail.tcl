package require mime
for {set i 0} {$i < 150} {incr i} {
    set t [mime::initialize -string "From: A$i <a$i@example.org>\nTo: b@example.org\nSubject: n $i\nContent-Type: text/plain; charset=us-ascii\n\nbody $i\n"]
    incr n [llength [lindex [mime::parseaddress [lindex [mime::getheader $t From] 0]] 0]]
    incr n [string length [mime::getbody $t]]
    mime::finalize $t
}
puts $n
