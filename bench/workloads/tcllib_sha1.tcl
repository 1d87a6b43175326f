# SHA-1 in pure Tcl, from Tcllib.
set auto_path [list [info library] {*}$env(TCLLIBPATH)]
package require sha1
proc main {} {
    set text [string repeat "The quick brown fox. " 30000]
    puts [sha1::sha1 -hex $text]
}
main
