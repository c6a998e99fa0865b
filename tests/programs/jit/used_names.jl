# Compiled code that uses another module's name commits to it, as interpreted code does.
module Library
export lookup
lookup() = 1
end
using .Library

caller(x) = lookup() + x
println(caller(1))
try
    @eval lookup() = 3
catch e
    println(typeof(e))
end
println(caller(1))
