# What an IOBuffer allows, pipes between tasks, and text as other code units.
attempt(f) = try f() catch e; sprint(showerror, e) end

fixed = IOBuffer("kept")
println(attempt(() -> write(fixed, '!')), " ", String(take!(fixed)), " ", String(take!(fixed)))
bytes = UInt8[1, 2]
lent = IOBuffer(bytes; read = true, write = true)
write(lent, 0x07, 0x08, 0x09)
println(bytes, " ", lent)
println(attempt(() -> read(IOBuffer(bytes; write = true), UInt8)))

queue = PipeBuffer(; maxsize = 4)
println([(write(queue, "abcdef"), String(read(queue, 3))) for _ in 1:3])
println(peek(queue, Char), " ", attempt(() -> seek(queue, 0)))

pipe = Pipe()
reader = @async readlines(pipe)
redirect_stdout(pipe) do
    println("one")
    yield()
    println("twö")
end
close(pipe.in)
println(fetch(reader))

earlier = stderr
caught, writer = redirect_stderr()
print(stderr, "quiet")
redirect_stderr(earlier)
close(writer)
println(read(caught, String))

both = IOBuffer()
redirect_stdio(() -> (print("out "); print(stderr, "err")); stdout = both, stderr = both)
println(String(take!(both)))

units = transcode(UInt16, "aé😀")
println(units, " ", transcode(String, units), " ", transcode(UInt32, units))
println((findfirst([0x02, 0x03], UInt8[1, 2, 3, 2, 3]), findlast([0x02, 0x03], UInt8[1, 2, 3, 2, 3])))
println(findall([0x01, 0x01], fill(0x01, 3); overlap = true), " ", startswith(fixed, "ke"), " ", position(fixed))

for step in (() -> nextind("aé", 3, 0), () -> prevind("aé", 0, 1), () -> nextind("aé", 2, 2), () -> chop(""),
             () -> iterate(SubString("abc", 2), 4), () -> @views("abc"[2:3]), () -> VersionNumber(1, 0, 0, ("", 2)))
    println(try repr(step()) catch e; typeof(e) end)
end

struct Latin <: AbstractChar
    code::UInt8
    Latin(code::UInt32) = new(code)
end
Base.codepoint(c::Latin) = UInt32(c.code)
println(Latin['a', 98], " ", Latin('x') + 1, " ", size('c'))
