package require uri
package require ip
package require cmdline
for {set i 0} {$i < 1500} {incr i} {
    array set u [uri::split "http://host$i.example.org:80/a/b/../c$i.html?q=$i"]
    incr n [string length [uri::canonicalize [uri::join {*}[array get u]]]]
    incr n [ip::equal [ip::prefix 10.0.[expr {$i % 250}].7/24] 10.0.3.0]
    set argv [list -v -o f$i x]
    incr n [llength [cmdline::getoptions argv {{v "verbose"} {o.arg "" "out"}}]]
}
puts $n
