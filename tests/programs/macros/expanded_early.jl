# What `@enum` and `@fastmath` give to `macroexpand`, and the errors that it meets.
message(code) = try macroexpand(Main, code); "no error" catch e; sprint(showerror, e) end

const FIRST_PORT = 8000
@enum Port::UInt16 web = FIRST_PORT + 80 mail low = 1
println(map(Int, instances(Port)))
for code in (:(@enum A::String a), :(@enum B b = 1.5), :(@enum C::Int8 c = 127 d), :(@enum D e = 2 f = 1 g))
    println(message(code))
end

relaxed = macroexpand(Main, :(@fastmath (total += max(p.min, 2) / sqrt(4); round(total; digits = -1))))
println(Base.remove_linenums!(relaxed))
total, p = 20, (min = 14,)
println(eval(relaxed))

begin
    const LOWEST = 4
    @enum Level calm = LOWEST loud
    println(Int(loud), " ", instances(Level))
end
