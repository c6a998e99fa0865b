# A method that is declared foldable is run by the compiler, however it is written.
function looped(T)
    total = 0
    for extent in Any[T.parameters...]
        total += extent
    end
    return total
end

Base.@pure pure_sum(::Type{T}) where {T} = looped(T)
Base.@assume_effects :foldable foldable_sum(::Type{T}) where {T} = looped(T)
Base.@assume_effects :nothrow unfolded_sum(::Type{T}) where {T} = looped(T)
Base.@assume_effects :total !:consistent retracted_sum(::Type{T}) where {T} = looped(T)

for f in (pure_sum, foldable_sum, unfolded_sum, retracted_sum)
    println(Base.promote_op(() -> Val(f(Tuple{2,3}))))
end

# An error waits for the call, and each call gets an array of its own.
Base.@pure checked(n) = n > 0 ? [n] : throw(DomainError(n))
either(fails) = fails ? checked(0) : checked(1)
println(Base.promote_op(either, Bool), " ", either(false) !== either(false), " ", try either(true) catch e; typeof(e) end)
