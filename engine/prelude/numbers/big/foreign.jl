# BigInts as arguments of GMP's functions. A BigFloat has the layout of an `mpfr_t` already.
#
# GMP would reallocate the limbs, which are the collector's. So it works on a copy of its own
# making, and what it has changed is copied back after the call.

mutable struct GmpInteger <: Ref{BigInt}
    capacity::Cint
    size::Cint
    limbs::Ptr{UInt64}
    const original::BigInt
    const original_size::Int
    const original_limbs::Memory{UInt64}
end

function cconvert(::Union{Type{Ref{BigInt}},Type{Ptr{BigInt}}}, x::BigInt)
    copy = GmpInteger(0, 0, C_NULL, x, x.size, x.limbs)
    ccall((:__gmpz_init2, :libgmp), Cvoid, (Ptr{Cvoid}, Culong), address_of_object(copy), 64 * abs(x.size))
    __memory_move(memory_at(copy.limbs), x.limbs, abs(x.size))
    copy.size = x.size
    return copy
end

cconvert(T::Type{Ref{BigInt}}, ref::RefValue{BigInt}) = cconvert(T, ref[])
unsafe_convert(::Union{Type{Ref{BigInt}},Type{Ptr{BigInt}}}, copy::GmpInteger) = Ptr{BigInt}(address_of_object(copy))

# One BigInt may be several arguments, of which only the changed one counts.
function after_c_call(copy::GmpInteger)
    count = Int(abs(copy.size))
    if copy.size != copy.original_size || memcmp(copy.limbs, address_of_object(copy.original_limbs), 8 * count) != 0
        limbs = allocate_elements(UInt64, max(count, 1))
        __memory_move(limbs, memory_at(copy.limbs), count)
        copy.original.limbs, copy.original.size = limbs, copy.size
    end
    ccall((:__gmpz_clear, :libgmp), Cvoid, (Ptr{Cvoid},), address_of_object(copy))
    return __keep_alive(copy)
end
