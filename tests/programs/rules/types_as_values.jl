# A value-dependent type is no type's parameter, but it is a value like any other.
const Even = subset(Int, iseven)
for T in (Even, Within{1:2}, Is{3}, Int)
    holds = x -> x isa T
    println(holds(2), " ", [x for x in 1:3 if x isa T], " ", isa.(1:3, T), " ", T in (Int, Even))
end
