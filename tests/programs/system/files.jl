# Paths, files, folders, streams and the environment.
failure(f) = try f(); "no error" catch e; nameof(typeof(e)) end

println(map(normpath, ("a/./b/../c", "/../a/", "../..", "", "a/..")), " ", map(splitext, ("a.b/c", ".rc", "a.tar.gz")))
println(splitdir("/a"), " ", splitpath("a//b/"), " ", joinpath("a", "/b", "c"), " ", relpath("/a/b", "/a/c/d"))

mktempdir() do root
    path = joinpath(root, "data")

    # Lines and delimiters that straddle the buffer's edges.
    lines = ["é"^n for n in 7990:8010]
    open(io -> foreach(line -> print(io, line, "\r\n"), lines), path, "w")
    println(readlines(path) == lines, " ", countlines(path), " ", readuntil(path, "é\r\n") == chop(lines[1]))

    open(path, "w+") do io
        write(io, Int16[1, 2], 2.5f0, "tail")
        seekstart(io)
        println(read!(io, zeros(Int16, 2)), " ", peek(io, Float32), " ", position(io), " ", filesize(io))
        write(io, hton(0x01020304))
        println(read(io, String), " ", eof(io), " ", read(seek(io, 4), 4), " ", failure(() -> read(io, Int)))
    end
    open(io -> print(io, "!"), path, "a")
    println(last(read(path, String), 5), " ", failure(() -> open(io -> write(io, "x"), path)), " ", failure(() -> read(root)))
    println(failure(() -> open(path * "\0")), " ", failure(() -> open(joinpath(path, "below"), "w")))

    # A stream that nothing closes is flushed and closed by the collector, when descriptors run out.
    foreach(_ -> open(path), 1:2000)

    tree = joinpath(root, "tree")
    mkpath(joinpath(tree, "a", "b"))
    mv(path, joinpath(tree, "a", "data"))
    symlink(joinpath(tree, "a"), joinpath(root, "link"))
    cp(tree, joinpath(root, "copy"))
    println([(relpath(folder, root), folders, files) for (folder, folders, files) in walkdir(joinpath(root, "copy"))])
    println(failure(() -> cp(tree, joinpath(root, "link", "inside"))), " ", failure(() -> mv(joinpath(tree, "a"), tree; force = true)))
    rm(joinpath(root, "link"); recursive = true)
    println(readdir(joinpath(tree, "a")), " ", failure(() -> rm(tree)), " ", cd(() -> isfile("a", "data"), tree))
end

withenv("SWITCHYARD_TEST" => "a=b") do
    println(ENV["SWITCHYARD_TEST"], " ", Dict(ENV)["SWITCHYARD_TEST"], " ", failure(() -> ENV["A=B"] = 1))
end
println(haskey(ENV, "SWITCHYARD_TEST"), " ", failure(() -> ENV["SWITCHYARD_TEST"]))

atexit(code -> println("second, with ", code))
atexit(() -> println("first"))
