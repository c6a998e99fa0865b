# The small standard packages: TOML, UUIDs, Unicode, SparseArrays and DelimitedFiles.
using TOML, UUIDs, Unicode, SparseArrays, DelimitedFiles

table = TOML.parse("""
    title = "a\\tb\\u00e9" # a comment
    'raw key' = 'C:\\dir'
    numbers = [1_000, -2,
               3,]
    mixed = [0xff, 1e3, -inf, true, {x.y = 1}]
    long = \"""
    one \\
       two "2"\"""
    when = 1979-05-27T07:32:00.5Z
    [owner.home]
    day = 1979-05-27
    [[items]]
    n = 1
    [[items]]
    [items.part]
    at = 07:32:00
    """)
println(repr(table["title"]), " ", table["raw key"], " ", table["numbers"], " ", table["long"])
TOML.print(table; sorted = true)
println(TOML.parse(sprint(TOML.print, table)) == table)
for bad in ("a = 1\na = 2", "[t]\n[t]", "a = {b = 1}\n[a]", "a = 01", "a = \"\\q\"", "a = [1 2]", "a = 2023-02-30", "= 1", "a = 99999999999999999999")
    println(sprint(showerror, TOML.tryparse(bad)))
end

println(uuid5(UUIDs.namespace_dns, "python.org"), " ", map(uuid_version, (uuid1(), uuid4())), " ", uuid4() != uuid4())
println(tryparse(UUID, "not one"), " ", UUID(string(UUIDs.namespace_url)) === UUIDs.namespace_url)

println(map(form -> length(Unicode.normalize("é\ufb01", form)), (:NFC, :NFD, :NFKC, :NFKD)), " ",
        Unicode.normalize("ÉSSß"; stripmark = true, casefold = true), " ", isequal_normalized("e\u301", "é"))
println(map(length, collect(graphemes("ae\u301\r\n🇫🇷\xff"))))

A = sparse([1, 3, 3, 2], [1, 1, 1, 3], [1.0, 2.0, 3.0, 4.0])
println(A, " ", Matrix(A), " ", A * [1, 1, 1], " ", Matrix(A * A) == Matrix(A) * Matrix(A), " ", nnz(A - A))
A[2, 2] = 7
A[1, 1] = 0
println(nnz(A), " ", findnz(dropzeros(A)), " ", sparse([0, 2, 0]) + sparsevec([1], [5], 3))

text = sprint(writedlm, Any[1 "a,b"; 2.5 "say \"hi\""], ',')
print(text)
println(readdlm(IOBuffer(text), ','), " ", readdlm(IOBuffer(" 1  2\n\n3 4 ")))

using Markdown
print(md"*kept* as it is", Markdown.parse("\nsame\n") == md"same", '\n')
