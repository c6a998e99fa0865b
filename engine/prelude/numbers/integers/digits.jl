# The digits of an integer in any base, least significant first.

export ndigits, digits, digits!

function ndigits(n::Integer; base::Integer=10, pad::Integer=1)
    abs(base) > 1 || throw_domain(base, "`base` must be less than -1 or greater than 1.")
    return max(Int(pad), count_digits(n, base))
end

# In a positive base a negative number has negative digits; in a negative base no number has.
function split_last_digit(n::Integer, base::Integer)
    base > 0 && return divrem(n, base)
    return (-fld(n, -base), mod(n, -base))
end

count_digits(n::Integer, base::Integer) = count_digits_by_division(n, base)

function count_digits_by_division(n::Integer, base::Integer)
    n isa Unsigned && base < 0 && return count_digits(signed(widen(n)), base)
    count = 0
    while !iszero(n)
        n = split_last_digit(n, base)[1]
        count += 1
    end
    return count
end

digits(n::Integer; options...) = digits(Int, n; options...)

function digits(::Type{T}, n::Integer; base::Integer=10, pad::Integer=1) where {T<:Integer}
    return digits!(zeros(T, ndigits(n; base=base, pad=pad)), n; base=base)
end

function digits!(places::AbstractVector{<:Integer}, n::Integer; base::Integer=10)
    abs(base) > 1 || throw_domain(base, "base must be ≥ 2 or ≤ -2")
    return fill_digits!(places, n, base)
end

fill_digits!(places::AbstractVector, n::Integer, base::Integer) = fill_digits_by_division!(places, n, base)

function fill_digits_by_division!(places::AbstractVector, n::Integer, base::Integer)
    n isa Unsigned && base < 0 && return fill_digits!(places, signed(widen(n)), base)
    for index in eachindex(places)
        n, places[index] = split_last_digit(n, base)
    end
    return places
end
