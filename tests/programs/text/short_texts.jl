# The quick ways with short and ASCII text agree with what its bytes and characters say.

const texts = [String(UInt8[i == at ? byte : 0x61 for i in 1:size])
               for size in (0, 1, 2, 7, 8, 9, 15, 16, 17, 30) for at in unique((1, size ÷ 2, size)) for byte in (0x00, 0x61, 0xe2)]
inside(s) = SubString("<" * s * ">", 2, prevind("<" * s * ">", ncodeunits(s) + 2))

function agree(a, b)
    order = cmp(collect(codeunits(a)), collect(codeunits(b)))
    part = inside(b)
    return cmp(a, b) == cmp(a, part) == order && (a == part) == (order == 0) && (hash(a) == hash(part)) == (order == 0)
end
println(all(agree(a, b) for a in texts, b in texts))
const numbered = Dict(s => ncodeunits(s) for s in texts)
println(all(s -> numbered[inside(s)] == ncodeunits(s), texts))

println(split("a,b,,é,", ','), split("a--b---c", "--"), split("aéébé", 'é'), split(inside("x y\u00a0z\t")))
println(split("a,b,c", ','; limit = 2), split("\xe2,\x80,", ','), findnext('b', inside("abéb"), 3))
println(replace("a.b.é", "." => "::"), " ", replace("aXbX", 'X' => "", count = 1), " ", findall("aa", "aaaaa"))
println(join(["a", "", "é"], ", "), "|", join([1, -2], '+'), "|", join(String[], "x"), "|", join(Union{Char,Symbol}['a', :b]))
println(join(split("a b c"), "-"), "|", join(["a", "b", "c"], ", ", " and "))
println(try join(Vector{String}(undef, 2), ",") catch e; e end)
println(uppercase("@az[`AZ{"), lowercase("@az[`AZ{"), uppercase("aé"), length("aé"), textwidth("a~\x7f"))

const limited = IOBuffer(maxsize = 3)
println([write(limited, c) for c in "abcd"], String(take!(limited)))
const rewound = IOBuffer()
print(rewound, 'a', 'é', 'c')
seek(rewound, 0)
write(rewound, 'x')
println(String(take!(rewound)))

println(tryparse.(Int, ["0", "-7", "-", "", "+3", " 4", "1x", "999999999999999999", "9223372036854775808", "0x10"]))
println(tryparse.(Float64, ["0.1", "-0", ".", "-", "5.", ".5", "1.2.3", "123456789012345.", "9007199254740993", "1e3"]))
println(all(n -> parse(Float64, "$(n ÷ 1000).$(lpad(n % 1000, 3, '0'))") == parse(Float64, "$(n)e-3"), 1:977:200_000))

const scattered = [texts[1+i*i%length(texts)] * "ab"[1:i%3] for i in 1:400]
println(all(rev -> sort(scattered; rev) == sort(scattered; rev, lt = (a, b) -> codeunits(a) < codeunits(b)), (false, true)))
println(all(s -> replace(s, "aa" => "é") == replace(s, "aa" => _ -> "é") && reverse(s) == join(reverse(collect(s))), texts))
println(replace(inside("a" ^ 70 * "bab"), "ab" => :c, count = 1)[68:end], lpad("é", 3, '.'), string(1:11...))
