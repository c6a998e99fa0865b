# A stream of the program's own, buffers, redirection, styles and displays.
mutable struct Tape <: IO
    bytes::Vector{UInt8}
end
Base.write(tape::Tape, byte::UInt8) = (push!(tape.bytes, byte); 1)
Base.read(tape::Tape, ::Type{UInt8}) = popfirst!(tape.bytes)
Base.eof(tape::Tape) = isempty(tape.bytes)

tape = Tape([])
println(write(tape, 258 % Int16, [1.5, 2.5], "één\ntwo"), " ", read(tape, Int16), " ", read!(tape, zeros(2)), " ", readlines(tape))

pipe = PipeBuffer()
print(pipe, "ab")
println(read(pipe, Char), " ", write(pipe, 'c'), " ", String(take!(pipe)), " ", write(IOBuffer(maxsize = 2), "abc"))
buffer = IOBuffer("  # note\n x--y")
skipchars(isspace, buffer; linecomment = '#')
println(mark(buffer), " ", readuntil(buffer, "--"; keep = true), " ", reset(buffer), " ", bytesavailable(buffer))

redirect_stdout(() -> print("caught"), tape)
println(String(tape.bytes))
println(repr(sprint(io -> printstyled(io, "a\nb"; color = :red, bold = true); context = :color => true)), " ", sprint(printstyled, "plain"))
println((:k => 1) in IOContext(stdout, :k => 1), " ", keys(IOContext(stdout, :k => 1, :k => 2)))

struct Shouting <: AbstractDisplay end
Base.display(::Shouting, s::String) = println(uppercase(s))
pushdisplay(Shouting())
display("loud"), display(1)
popdisplay()
display("quiet")
println(repr(MIME"text/html"(), HTML("<b>")), " ", Text("as it is"))
