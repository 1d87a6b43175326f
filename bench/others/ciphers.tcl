package require aes
package require md5
package require rc4
package require crc32
set data [string repeat "0123456789abcdef" 600]
puts [md5::md5 -hex [aes::aes -mode cbc -key 0123456789abcdef $data]]
puts [md5::md5 -hex [rc4::rc4 -key k [string repeat $data 5]]]
puts [crc::crc32 $data]
