# Reflection by inference: results, listings and the worlds in which they hold.
message(f) = try f(); "no error" catch e; first(split(sprint(showerror, e), '\n')) end

scale(x::Int) = 2x + 1
scale(x::Real) = "other"
scale(1)
println(Base.return_types(scale, (Real,)), " ", last.(code_typed(scale, (Real,))))
println(only(code_lowered(scale, (Int,))))
println(code_typed(scale, (String,)), " ", Base.return_types(Int8, (Rational,)))

caller(x) = scale(x)
caller(1)
since() = only(Base.specializations(only(methods(caller)))).cache.min_world
before = since()
scale(x::String) = x
println(since() == before)
scale(x::Int) = 0.5
caller(1)
println(since() > before)

@generated twice(x) = :(x * x)
println(only(code_lowered(twice, (Char,))))

@generated peeks(x) = code_typed(scale, (Int,))
@generated pauses(x) = yield()
@generated assigns(x) = :(global made_by_generator = x)
waiting = @async "ran"
foreach(f -> println(message(() -> f(1))), (peeks, pauses, pauses, assigns))
global made_by_generator
println((fetch(waiting), assigns(3), made_by_generator))

tied(::Char, y, ::T) where {T<:Real} = 1
tied(x, ::Char, ::T) where {T<:Real} = 2
try tied('a', 'b', 1) catch e; println(split(sprint(showerror, e), '\n')[end-1]) end

unstable(x) = x > 0 ? x : 0.5
@code_warntype debuginfo = :none unstable(1)
println(@code_lowered twice(2))


