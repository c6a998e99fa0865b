# Reading and writing any AbstractArray with any indices.
#
# Indices are first reduced to Ints and arrays of positions. All Ints name one element, which is
# fetched in the array's own IndexStyle; anything else is read or written through a view.

export getindex, setindex!, isassigned, get

# Whether the array's own method should have taken these indices.
is_canonical(A::AbstractArray{T,N}, indices::Tuple) where {T,N} =
    indices isa (is_linear(A) ? Tuple{Int} : NTuple{N,Int})

@noinline throw_not_indexable(name::String, A) = throw(CanonicalIndexError(name, typeof(A)))

@propagate_inbounds function getindex(A::AbstractArray, indices...)
    is_canonical(A, indices) && throw_not_indexable("getindex", A)
    index = to_indices(A, indices)
    index isa Dims || return read_selection(IndexStyle(A), A, beside_masks(A, indices, index)...)
    is_canonical(A, index) && return A[index...]
    @boundscheck checkbounds(A, index...)
    return is_linear(A) ? A[linear_position(A, index)] : A[full_index(A, index)...]
end

# Checks the indices beside a mask early, so that the error shows the mask and not its positions.
@inline function beside_masks(A::AbstractArray, given::Tuple, reduced::Tuple)
    nfields(given) > 1 && any(index -> index isa AbstractArray{Bool}, given) &&
        !checkbounds(Bool, A, reduced...) && throw_bounds(A, given)
    return reduced
end

function read_selection(style::IndexStyle, A::AbstractArray, indices...)
    checkbounds(A, indices...)
    return copy_selection(style, A, indices...)
end

function copy_selection(::IndexStyle, A::AbstractArray, indices...)
    shape = selected_axes(indices)
    result = is_unpadded(A) && indices isa Tuple{Vararg{PlainIndex}} ? unfilled_array(eltype(A), to_shape(shape)) :
             similar(A, shape)
    size(result) == map(length, shape) || throw_wrong_result(result, shape)
    return copy_elements!(result, subarray(A, indices))
end

@noinline throw_wrong_result(result, shape) = throw(DimensionMismatch(
    "output array is the wrong size; expected $shape, got $(size(result))"))

@propagate_inbounds function setindex!(A::AbstractArray, value, indices...)
    is_canonical(A, indices) && throw_not_indexable("setindex!", A)
    index = to_indices(A, indices)
    if !(index isa Dims)
        write_selection!(IndexStyle(A), A, value, beside_masks(A, indices, index)...)
    elseif is_canonical(A, index)
        A[index...] = value
    else
        @boundscheck checkbounds(A, index...)
        is_linear(A) ? (A[linear_position(A, index)] = value) : (A[full_index(A, index)...] = value)
    end
    return A
end

function write_selection!(::IndexStyle, A::AbstractArray, values, indices...)
    checkbounds(A, indices...)
    values isa AbstractArray || throw(ArgumentError(
        "indexed assignment with a single value to possibly many locations is not supported; " *
        "perhaps use broadcasting `.=` instead?"))
    destination = subarray(A, indices)
    fills_shape(size(values), size(destination)) || throw_bad_assignment(values, destination)
    copy_elements!(destination, unalias(destination, values))
    return A
end

# Extents of one do not count, and a vector matches any shape of its length.
fills_shape(given::Tuple, wanted::Tuple) =
    length(given) == 1 || length(wanted) == 1 ? extent_product(given) == extent_product(wanted) :
    given == wanted || filter(!=(1), collect(given)) == filter(!=(1), collect(wanted))

@noinline function throw_bad_assignment(values, destination)
    ndims(destination) == 1 && throw(DimensionMismatch(
        "tried to assign $(length(values)) elements to $(length(destination)) destinations"))
    throw(DimensionMismatch("tried to assign $(shape_text(size(values))) array to " *
                            "$(shape_text(size(destination))) destination"))
end

function isassigned(A::AbstractArray, indices::Union{Integer,CartesianIndex}...)
    index = to_indices(A, indices)
    return checkbounds(Bool, A, index...) && is_element_set(A, index)
end

function is_element_set(A::AbstractArray, index::Dims)
    try
        A[index...]
        return true
    catch failure
        failure isa Union{UndefRefError,BoundsError} || rethrow()
        return false
    end
end

const OnePosition = Union{Integer,CartesianIndex,Dims}

get(A::AbstractArray, index::OnePosition, default) = get(Returns(default), A, index)

function get(default::Callable, A::AbstractArray, index::OnePosition)
    indices = index isa Dims ? index : (index,)
    return checkbounds(Bool, A, indices...) ? A[indices...] : default()
end

# A block that may reach past the array's ends.
get(A::AbstractArray, positions::AbstractRange, default) = get(A, (positions,), default)
function get(A::AbstractArray, ranges::Union{Tuple{AbstractVector{Int},Vararg{AbstractVector{Int}}},
                                             AbstractVector{<:AbstractVector{Int}}}, default)
    block = similar(A, typeof(default), map(length, (ranges...,)))
    return copyto!(block, Generator(index -> get(A, index, default), product(ranges...)))
end
