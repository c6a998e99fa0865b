# Equality, order and hashing for any value. A type opts in with `==`, `isless` and `hash`.

export ==, !=, !==, <, >, <=, >=, ≠, ≤, ≥, ≡, ≢, isequal, isless, cmp, min, max, minmax, hash
export objectid, isunordered

==(x, y) = x === y
==(left::Type, right::Type) = __types_equal(left, right)::Bool
!=(x, y) = !(x == y)
!==(x, y) = __not(x === y)
isequal(x, y) = (x == y)::Bool

<(x, y) = isless(x, y)
>(x, y) = y < x
<=(x, y) = (x < y) | (x == y)
>=(x, y) = y <= x
cmp(x, y) = cmp(isless, x, y)
cmp(less, x, y) = less(x, y) ? -1 : less(y, x) ? 1 : 0

isunordered(x) = false
isunordered(x::AbstractFloat) = isnan(x)
# The reverse of `isless`, except that unordered values still come last.
isgreater(x, y) = isunordered(x) || isunordered(y) ? isless(x, y) : isless(y, x)

const ≠ = (!=)
const ≤ = (<=)
const ≥ = (>=)
const ≡ = (===)
const ≢ = (!==)

==(x) = Fix2(==, x)
!=(x) = Fix2(!=, x)
<(x) = Fix2(<, x)
>(x) = Fix2(>, x)
<=(x) = Fix2(<=, x)
>=(x) = Fix2(>=, x)
isequal(x) = Fix2(isequal, x)

min(x, y) = isless(y, x) ? y : x
max(x, y) = isless(y, x) ? x : y
minmax(x, y) = isless(y, x) ? (y, x) : (x, y)

objectid(x) = __object_id(x)::UInt
hash(x) = hash(x, 0x0000000000000000)
hash(x, seed::UInt) = hash_word(objectid(x), seed)
hash(name::Symbol, seed::UInt) = hash_word(__symbol_hash(name), seed)
