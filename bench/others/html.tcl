package require htmlparse
package require struct::tree
for {set i 0} {$i < 300} {incr i} {append page "<div class=\"c$i\"><h2>Title $i</h2><p>Some <b>bold</b> &amp; <a href=\"p$i.html\">link</a></p><ul><li>a<li>b</ul></div>\n"}
struct::tree t
htmlparse::2tree "<html><body>$page</body></html>" t
set n 0
t walk root node {if {[t get $node type] eq "a"} {incr n}}
puts "$n [t size]"
