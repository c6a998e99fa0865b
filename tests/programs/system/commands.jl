# Commands in backticks are values: lists of words, with interpolation. None is run.
name, flags = "two words", ["-a", "-b"]
for command in (`ls $name $flags`, `cat $(["x", "y"]).$(1:2)`, `echo 'a $b' "c $name" d\ e '' "it's"`, `one \
                                                                                                        line`, ``)
    println(command, " ", collect(command))
end
inner = `b c`
println(`a $inner` == Cmd(["a", "b", "c"]), " ", Base.shell_split("x 'y z' \$w"))
for f in (() -> `a $nothing`, () -> @eval(@cmd "a | b"), () -> Base.shell_split("'a"))
    println(try f() catch e; sprint(showerror, e isa LoadError ? e.error : e) end)
end
