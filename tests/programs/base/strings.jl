# Indexing, searching and editing strings, in ASCII and beyond it.
attempt(f) = try println(repr(f())) catch e println(sprint(showerror, e)) end

s = "∀ x ∃ y"
println((length(s), ncodeunits(s), lastindex(s), nextind(s, 1), prevind(s, 9), thisind(s, 3), nextind(s, 0, 3)))
println((s[1], s[end], s[1:4], s[[1, 5]], first(s, 3), last(s, 3), isvalid(s, 2), get(s, 99, '?')))
attempt(() -> s[2])
attempt(() -> s[12])
attempt(() -> s[1:2])
println(collect(codeunits("aé")), " ", String([0x68, 0x69]), " ", String(['o', 'k']), " ", Vector{UInt8}("A"))

part = SubString("long string", 6, 9)
println((part, typeof(part), part[2:3], typeof(part[2:3]), part == "stri", hash(part) == hash("stri")))
println(("abc" < "abd", "ab" < "abc", cmp("b", "a"), :a < :b, max("x", "y"), isless('a', 'b')))

println((findfirst('o', "xylophone"), findlast('o', "xylophone"), findfirst(==('z'), "xylophone"), findnext('o', "xylophone", 5)))
println((findfirst("lo", "hello"), findlast("l", "hello"), findall("aa", "aaaa"), findall('a', "banana"), count("an", "banana")))
println((occursin("", "a"), contains("julia", 'u'), startswith("julia", "ju"), endswith("a", "ba"), 'l' in "julia"))

println(split("a,b,,c", ','), split("a,b,,c", ","; keepempty = false), split("  a b\tc "), split("a=b=c", '='; limit = 2))
println(split("abc", ""), split("", ','), split("a,", ','), rsplit("a.b.c", '.'; limit = 2), split("a1b2", isdigit))
println((strip("  hi\n"), lstrip("xxhi", 'x'), rstrip("hi!?", ['!', '?']), strip("   "), chop("abc"), chop(""), chomp("a\r\n")))
println((chopprefix("prefix", "pre"), chopsuffix("prefix", "no"), lpad(5, 3, '0'), rpad("é", 3), lpad("x", 6, "ab")))
println((replace("banana", "a" => "o"; count = 2), replace("abc", 'a' => 'b', 'b' => 'a'), replace("ab", "" => "-")))
println((replace("a b", isspace => "_"), replace("hello", "l" => uppercase), reverse("añb"), 'a'^3, "ab"^0))
println((uppercase("straße é"), lowercase("ÀB"), titlecase("the QUICK fox"), uppercasefirst("éa"), lowercasefirst("AB")))
println((join(1:3), join(["a"], ", ", " and "), join((1, 2.5, :c), "; "), string(), string(1, 'a', :b, 2.5, nothing, true)))
println((textwidth("日本"), isascii("é"), isvalid("\xff"), length("a\xe2\x82b"), Symbol("a", 1), String(:name)))

println(('a' + 1, 'z' - 'a', Int('€'), Char(0x1F600), UInt8('A'), codepoint('é'), 'a' < 'b', collect('a':'c')))
println((isletter('é'), isuppercase('É'), isspace('\u00a0'), ispunct('!'), isnumeric('½'), isxdigit('g'), iscntrl('\n')))
println(repr("\0\e\t\\ \$ \" ' \x7f \xff \u200b é"), " ", ('\'', '"', '\n', '\\', '\0', '$'))
println((:a, :+, :(==), Symbol("a b"), Symbol("1"), Symbol(""), :a!))
display('é')
