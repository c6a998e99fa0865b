# Reducing an iterable to one value.
#
# Folds go strictly from the left. A reduction of an array without `init` may regroup: it halves
# the array down to blocks, which bounds the rounding error, and vectorizes each block.

export foldl, foldr, mapfoldl, mapfoldr, reduce, mapreduce, sum, prod, minimum, maximum, extrema
export any, all, count

# `sum` and `prod` widen small integers, which `+` and `*` do not.
widened(x) = x
widened(x::Union{Int8,Int16,Int32}) = Int(x)
widened(x::Union{UInt8,UInt16,UInt32}) = UInt(x)
@inline add_sum(a, b) = a isa BitInteger && b isa BitInteger ? widened(a) + widened(b) : a + b
@inline mul_prod(a, b) = a isa BitInteger && b isa BitInteger ? widened(a) * widened(b) : a * b

# The reduction of one item.
reduce_first(op, x) = x
reduce_first(::typeof(+), x::Bool) = Int(x)
reduce_first(::typeof(*), x::AbstractChar) = string(x)
reduce_first(::typeof(add_sum), x) = widened(reduce_first(+, x))
reduce_first(::typeof(mul_prod), x) = widened(reduce_first(*, x))

# The reduction of no items of a type. Other operations have none, which is a MethodError.
reduce_empty(op::Union{typeof(+),typeof(add_sum)}, ::Type{T}) where {T} =
    reduce_first(op, zero(T))
reduce_empty(op::Union{typeof(*),typeof(mul_prod)}, ::Type{T}) where {T} =
    T <: AbstractChar ? "" : reduce_first(op, one(T))
reduce_empty(::typeof(&), ::Type{Bool}) = true
reduce_empty(::typeof(|), ::Type{Bool}) = false

mapreduce_empty(::typeof(identity), op, ::Type{T}) where {T} = reduce_empty(op, T)
mapreduce_empty(f::Union{typeof(abs),typeof(abs2)}, op, ::Type{T}) where {T} =
    op === max ? f(zero(T)) : f(reduce_empty(op, T))

@noinline throw_empty_reduction() =
    throw(ArgumentError("reducing over an empty collection is not allowed"))

function fold_of_nothing(f, op, items)
    items isa Generator && f === identity && return fold_of_nothing(items.f, op, items.iter)
    IteratorEltype(items) isa HasEltype || throw_empty_reduction()
    eltype(items) === Union{} && op in (+, *, add_sum, mul_prod) && throw(ArgumentError(
        "reducing with $op over an empty collection of element type Union{} is not allowed"))
    eltype(items) === Union{} && throw(MethodError(reduce_empty, (op, Union{})))
    return mapreduce_empty(f, op, eltype(items))
end

# Folds.

@inline function fold_left(f, op, init, items)
    next = iterate(items)
    next === nothing && return init isa NoValue ? fold_of_nothing(f, op, items) : init
    total = init isa NoValue ? reduce_first(op, f(next[1])) : op(init, f(next[1]))
    # A short tuple is unrolled, so that each of its items keeps its own type.
    items isa Tuple && !is_long(items) && return fold_unrolled(f, op, tail(items), total)
    next = iterate(items, next[2])
    while next !== nothing
        total = op(total, f(next[1]))
        next = iterate(items, next[2])
    end
    return total
end

@inline fold_left(f, op, init, record::NamedTuple) = fold_left(f, op, init, values(record))

fold_unrolled(f, op, ::Tuple{}, total) = total
@inline fold_unrolled(f, op, items::Tuple, total) =
    fold_unrolled(f, op, tail(items), op(total, f(items[1])))

mapfoldl(f, op, items; init=NoValue()) = fold_left(as_function(f), op, init, items)
foldl(op, items; init=NoValue()) = mapfoldl(identity, op, items; init)
foldr(op, items; init=NoValue()) = mapfoldr(identity, op, items; init)
mapfoldr(f, op, items; init=NoValue()) = fold_right(as_function(f), op, init, items)

function fold_right(f, op, init, items)
    backwards = items isa Union{Tuple,NamedTuple} ? reverse(values(items)) : lazy_reverse(items)
    init isa NoValue && isempty(items) && return fold_of_nothing(f, op, items)
    return fold_left(f, (total, item) -> op(item, total), init, backwards)
end

# Reductions.

reduction(f, op, items, ::Colon, init) = fold_left(f, op, init, items)
reduction(f, op, A::AbstractArray, dims, init) = reduce_dimensions(f, op, A, dims, init)
function reduction(f, op, node::Broadcasted, ::Colon, init)
    init isa NoValue && IndexStyle(node) isa IndexLinear && length(node) >= 16 ||
        return fold_left(f, op, init, node)
    tree = pinned_node(node)
    return reduce_pairwise(i -> f(value_at(tree, (i,))), op, OneTo(length(node)), 1, Int(length(node)))
end
reduction(f, op, node::Broadcasted, dims, init) = reduce_dimensions(f, op, collect(node), dims, init)

# A user's collection may have its own `mapreduce`, which then serves `sum` and its like.
@inline function reduce_by(f, op, items, dims, init)
    items isa Union{Array,Generator,Tuple} && return reduction(as_function(f), op, items, dims, init)
    dims isa Colon && return init isa NoValue ? mapreduce(f, op, items) : mapreduce(f, op, items; init)
    return init isa NoValue ? mapreduce(f, op, items; dims) : mapreduce(f, op, items; dims, init)
end

function reduction(f, op, A::AbstractArray, ::Colon, init)
    init isa NoValue && is_linear(A) && length(A) >= 16 || return fold_left(f, op, init, A)
    if (op === max || op === min) && promote_op(f, eltype(A)) === Float64
        return extreme_float(f, op, pinned(A))
    end
    return reduce_pairwise(f, op, pinned(A), 1, Int(length(A)))
end

# Integers in the order of the floats whose bits they are, and back. Unlike the maximum of floats,
# with its rules for NaN and -0.0, that of integers vectorizes.
@inline ordered_bits(bits::Int) = __ifelse(__less_signed(bits, 0), __xor(bits, 9223372036854775807), bits)

function extreme_float(f, op, A::AbstractArray)
    best, has_nan = op === max ? typemin(Int) : typemax(Int), false
    for i in 1:length(A)
        x = f(@inbounds A[i])::Float64
        has_nan = __or(has_nan, __not(__float_equal(x, x)))
        best = op(best, ordered_bits(__bitcast(Int, x)))
    end
    return has_nan ? NaN : reinterpret(Float64, ordered_bits(best))
end

const PAIRWISE_BLOCK = 1024

function reduce_pairwise(f, op, A::AbstractArray, low::Int, high::Int)
    if high - low >= PAIRWISE_BLOCK
        middle = low + (high - low) >> 1
        return op(reduce_pairwise(f, op, A, low, middle), reduce_pairwise(f, op, A, middle + 1, high))
    end
    total = op(f(@inbounds A[low]), f(@inbounds A[low+1]))
    @simd for i in low+2:high
        total = op(total, f(@inbounds A[i]))
    end
    return total
end

function reduction(f, op, present::SkipMissing{<:AbstractArray}, ::Colon, init)
    init isa NoValue && is_linear(present.x) || return fold_left(f, op, init, present)
    total = reduce_present(f, op, pinned(present.x), 1, Int(length(present.x)))
    return total isa NoValue ? fold_of_nothing(f, op, present) : total
end

# Pairwise too. A part in which all is missing gives NoValue.
function reduce_present(f::F, op::O, A::AbstractArray, low::Int, high::Int) where {F,O}
    if high - low >= PAIRWISE_BLOCK
        middle = low + (high - low) >> 1
        left, right = reduce_present(f, op, A, low, middle), reduce_present(f, op, A, middle + 1, high)
        return left isa NoValue ? right : right isa NoValue ? left : op(left, right)
    end
    for start in low:high
        first_item = @inbounds A[start]
        first_item isa Missing && continue
        total = reduce_first(op, f(first_item))
        for i in start+1:high
            item = @inbounds A[i]
            item isa Missing || (total = op(total, f(item)))
        end
        return total
    end
    return NoValue()
end

mapreduce(f, op, items; dims=:, init=NoValue()) = reduction(as_function(f), op, items, dims, init)
function mapreduce(f, op, a, b, rest...; dims=:, init=NoValue())
    items = (a, b, rest...) isa Tuple{Vararg{AbstractArray}} ? map(f, a, b, rest...) :
            Generator(f, a, b, rest...)
    return reduce_by(identity, op, items, dims, init)
end

reduce(op, items; dims=:, init=NoValue()) = reduce_by(identity, op, items, dims, init)

sum(f, items; dims=:, init=NoValue()) = reduce_by(f, add_sum, items, dims, init)
prod(f, items; dims=:, init=NoValue()) = reduce_by(f, mul_prod, items, dims, init)
maximum(f, items; dims=:, init=NoValue()) = reduce_by(f, max, items, dims, init)
minimum(f, items; dims=:, init=NoValue()) = reduce_by(f, min, items, dims, init)

sum(items; dims=:, init=NoValue()) = reduce_by(identity, add_sum, items, dims, init)
prod(items; dims=:, init=NoValue()) = reduce_by(identity, mul_prod, items, dims, init)
maximum(items; dims=:, init=NoValue()) = reduce_by(identity, max, items, dims, init)
minimum(items; dims=:, init=NoValue()) = reduce_by(identity, min, items, dims, init)

sum(r::AbstractRange{<:Real}) = range_sum(r)
maximum(r::AbstractRange) = range_extrema(r)[2]
minimum(r::AbstractRange) = range_extrema(r)[1]

extrema(items; dims=:, init=NoValue()) = extrema(identity, items; dims, init)
extrema(r::AbstractRange) = range_extrema(r)
extrema(f, items; dims=:, init=NoValue()) =
    reduce_by(item -> both_ends(f(item)), widen_ends, items, dims, init)

both_ends(x) = (x, x)
widen_ends(a, b) = (min(a[1], b[1]), max(a[2], b[2]))

# Tests. `any` and `all` stop at the first item that decides.

any(items; dims=:) = dims isa Colon ? any(identity, items) : any(identity, items; dims)
all(items; dims=:) = dims isa Colon ? all(identity, items) : all(identity, items; dims)
any(test, items; dims=:) =
    dims isa Colon ? reaches(true, test, items) : reduce_by(test, |, items, dims, false)
function all(test, items; dims=:)
    dims isa Colon || return reduce_by(test, &, items, dims, true)
    return !reaches(false, test, items)
end

# Whether some item's test gives `wanted`; missing if none does and some test was missing.
@inline function reaches(wanted::Bool, test, items)
    undecided = false
    for item in items
        outcome = test(item)
        if outcome isa Missing
            undecided = true
        elseif outcome ? wanted : !wanted
            return true
        end
    end
    return undecided ? missing : false
end

count(items; dims=:, init=0) = count(identity, items; dims, init)
count(test, items; dims=:, init=0) = reduce_by(item -> test(item)::Bool, add_sum, items, dims, init)


