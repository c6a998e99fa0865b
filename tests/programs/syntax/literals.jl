# Numbers take their type from their spelling.
for x in (1_000, -9223372036854775808, 9223372036854775808, 0x1, 0x100, 0x00001, 0x123456789,
          0x00000000000000001, 0b1, 0b100000000, 0o377, 0o400, 1.5, .5, 2., 1e3, 1E-3, 1.e2, 1f0,
          2.5f-1, 0x1p4, 0x1.8p1, -0x01, 1_0.2_5)
    println(repr(x), " ", typeof(x))
end

println(repr.(('a', '\n', '\'', '"', '\\', '\x41', '\101', '\u2200', '∀', '\U1F600', '\0', '$')))
println(repr("tab\t quote\" dollar\$ byte\x41 octal\101 unicode\u00e9 escape\e"))
name, items = "you", [1, 2]
println("$name, $(name)s $(items[end] + 1) $("in $(uppercase("ner"))") $items.x $true")
println("one \
         line")
println(repr("""
    first
      second

    $name "quoted"
    """))
println(repr("""same line
    next"""), repr("""
    a
  b"""), repr(""""""))
println(raw"no $holes \n here \" \\", " ", length(raw"\\ "))
println((:a, :+, :(==), :end, :(::), String(:.+), :∘, :(=), :a!, :true, :1))
println(#= a #= nested =# comment =# 1)

# A continued line has no say in the indentation that a text loses.
println(repr("""
    one \
  two
    three"""))
