# Regular expressions, and the functions of strings that take them.
failure(f) = try f() catch e; nameof(typeof(e)) end

found = match(r"(?<word>\w+)(!)?", "  café au lait")
println(found, " ", found.offsets, " ", found[:word], " ", keys(found), " ", match(r"^a", SubString("ba", 2)).offset)
println([m.match for m in eachmatch(r"a*", "baé")], " ", count(r"aa", "aaaa"; overlap = true), " ", findall(r"é+", "aéébé"))
println(startswith("ab", r"b"), " ", endswith("ab", r"a|b"), " ", chopsuffix("a12", r"\d+"), " ", split("a1b22", r"\d+"))
println(replace("x=1, y=2", r"(?<k>\w)=(\d)" => s"\2\t\g<k>\\."), " ", replace("baac", r"a*" => "X"), " ", replace("ab", r"." => uppercase))
println(replace("a1 a2", r"a\K\d" => s"<\0>"), " ", r"a"i * "." * r"b"im, " ", r"a\"b"^2, " ", repr(s"\1"))
println(match(r"b+", "a\xffbb").offset, " ", occursin(r"\w"a, "é"), " ", unescape_string(raw"\x41B\u00e9\101\n") == "ABéA\n")

# A long subject outgrows the stack of PCRE2's machine code, and a hopeless one ends at its limit.
println(length(match(r"(?:a|(b))*", "ab"^50_000).match), " ", failure(() -> occursin(r"^(a+)+\1$", "a"^60 * "b")))
println(map(failure, (() -> Regex("("), () -> Regex("\xff"), () -> match(r"a", "a", 9), () -> replace("a", r"a" => s"\3"))))

# Texts match by whole characters, and runs of bytes can be searched for.
println(startswith("é", "\xc3"), " ", endswith("é", "\xa9"), " ", findfirst(b"bc", b"abcbc"), " ", findlast(b"bc", b"abcbc"), " ", hex2bytes(b"0aFf"))
