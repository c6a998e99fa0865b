# Loading packages: dependencies, initializers, extensions, and failures that leave nothing behind.
root = mktempdir()
uuid(name) = "00000000-0000-0000-0000-" * string(sum(codeunits(name)); pad = 12)
listing(names) = join("$name = \"$(uuid(name))\"\n" for name in names)

function package(name, body; deps = [], weak = [], extensions = "")
    mkpath(joinpath(root, name, "src"))
    write(joinpath(root, name, "src", "$name.jl"), "module $name\n$body\nend")
    write(joinpath(root, name, "Project.toml"), "name = \"$name\"\nuuid = \"$(uuid(name))\"\nversion = \"1.2.3\"\n",
          "[deps]\n", listing(deps), "[weakdeps]\n", listing(weak), "[extensions]\n", extensions)
end

function extension(parent, name, body)
    mkpath(joinpath(root, parent, "ext"))
    write(joinpath(root, parent, "ext", "$name.jl"), "module $name\n$body\nend")
end

function attempt(code)
    try
        eval(code)
        println("loaded")
    catch problem
        while problem isa LoadError
            problem = problem.error
        end
        println(replace(sprint(showerror, problem), root => "ROOT"))
    end
end

filter!(startswith('@'), LOAD_PATH)
pushfirst!(LOAD_PATH, root)

package("Shapes", """
    export area
    println("Shapes runs")
    area(x) = :unknown
    module Inner
    __init__() = println("Inner starts, with ", parentmodule(Inner).LAST)
    end
    __init__() = println("Shapes starts")
    const LAST = :last
    """; weak = ["Units", "Printf"], extensions = "ShapesUnits = [\"Units\", \"Printf\"]\nShapesBroken = \"Units\"")
extension("Shapes", "ShapesUnits", "using Shapes, Units\nShapes.area(::Units.Metre) = :square")
extension("Shapes", "ShapesBroken", "import Shapes\nShapes.area(::String) = :half\nerror(\"broken\")")
package("Units", "struct Metre end")

# The dependency stays, and the methods that the failed package gave it do not.
package("Half", "import Shapes\nShapes.area(::Int) = :half\nShapes.area(x) = :replaced\nerror(\"midway\")"; deps = ["Shapes"])
attempt(:(using Half))
using Shapes
println(area(1), " ", area(""), " ", length(methods(area)), " ", @isdefined(Half))
package("Half", "const MENDED = true")
attempt(:(using Half))

println(redirect_stderr(() -> (@eval import Units), IOBuffer()), " ", Base.get_extension(Shapes, :ShapesUnits))
using Printf
println(area(Units.Metre()), " ", area(""), " ", Base.get_extension(Shapes, :ShapesUnits), " ", Base.get_extension(Shapes, :ShapesBroken))
println(relpath(pathof(Shapes), root), " ", relpath(pkgdir(Shapes.Inner), root), " ", pkgversion(Shapes), " ", Base.PkgId(Shapes.Inner))

package("Top", "using Middle"; deps = ["Middle"])
package("Middle", "using Absent"; deps = ["Absent"])
attempt(:(using Top))
package("Middle", "using Top"; deps = ["Top"])
attempt(:(using Top))
package("Middle", "using Units")
attempt(:(using Top))
package("Middle", "__init__() = error(\"late\")")
attempt(:(using Top))
write(joinpath(root, "Middle", "Project.toml"), "[deps\n")
attempt(:(using Top))
write(joinpath(root, "Misnamed.jl"), "module Another end")
attempt(:(using Misnamed))
module Mine end
attempt(:(using Mine))

println(sort([v"1.10", v"1.9.4", v"1.10.0-rc.10", v"1.10.0-rc.2", v"1.10+", v"1.10.0+1", v"1.10-"]), " ", tryparse(VersionNumber, "1.x"))

# The message outlasts the method that gave it.
package("Own", "struct Fault <: Exception end\nBase.showerror(io::IO, ::Fault) = print(io, :own)\nthrow(Fault())")
try
    @eval using Own
catch problem
    println(replace(sprint(showerror, problem), root => "ROOT"))
end
