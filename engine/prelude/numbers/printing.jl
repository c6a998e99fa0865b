# Primitive numbers as text. `show` writes what reads back as the same type; `print` leaves the type out.

function string(n::BitInteger; base::Integer=10, pad::Integer=1)
    base < 0 && return negative_base_text(n, base, pad)
    return __integer_text(n, checked_text_base(base), Int(max(pad, 0)))::String
end

function string(x::Bool; base=nothing, pad=nothing)
    base === nothing && pad === nothing && return x ? "true" : "false"
    return string(Int(x); base=something(base, 10), pad=something(pad, 1))
end

function checked_text_base(base::Integer)
    2 <= abs(base) <= 62 || throw_domain(base, "base must satisfy 2 ≤ abs(base) ≤ 62")
    return Int(abs(base))
end

function negative_base_text(n::Integer, base::Integer, pad::Integer)
    radix = checked_text_base(base)
    return join(string(digit; base=radix) for digit in reverse(digits(n; base=Int(base), pad=pad)))
end

string(n::Int) = __integer_text(n, 10, 1)::String

show(io::IO, n::BitSigned) = print(io, __integer_text(n, 10, 1)::String)
show(io::IO, n::Signed) = print(io, n < zero(n) ? "-" : "", (abs(Int(digit)) for digit in reverse(digits(n)))...)
show(io::IO, n::BitUnsigned) = print(io, "0x", __integer_text(n, 16, 2 * sizeof(typeof(n)))::String)
print(io::IO, n::BitUnsigned) = print(io, __integer_text(n, 10, 1)::String)

show(io::IO, x::Bool) = print(io, get(io, :typeinfo, Any) === Bool ? (x ? "1" : "0") : (x ? "true" : "false"))
print(io::IO, x::Bool) = print(io, x ? "true" : "false")

wants_compact_numbers(io::IO) = get(io, :compact, false)::Bool

string(x::IEEEFloat) = __float_text(x, false, false)::String
print(io::IO, x::Union{Float16,Float32}) = print(io, __float_text(x, wants_compact_numbers(io), false)::String)

function show(io::IO, x::T) where {T<:IEEEFloat}
    compact = wants_compact_numbers(io)
    text = __float_text(x, compact, T === Float32)::String
    if T === Float64 || compact || get(io, :typeinfo, Any) === T
        print(io, text)
    elseif !isfinite(x)
        print(io, text, T === Float32 ? "32" : "16")
    elseif T === Float16
        print(io, "Float16(", text, ")")
    else
        print(io, text, 'f' in text ? "" : "f0")
    end
end
