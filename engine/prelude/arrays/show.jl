# Arrays and ranges on one line, in the syntax of their literals.

show(io::IO, r::AbstractRange) = show_range(io, r)
show(io::IO, A::AbstractArray) = show_array(io, A)
show(io::IO, ::Colon) = print(io, "Colon()")

function show_range(io::IO, r::AbstractRange)
    r isa OneTo && return print(io, "Base.OneTo(", last(r), ")")
    r isa AbstractUnitRange && return print(io, repr(first(r)), ":", repr(last(r)))
    if r isa LinRange
        print(io, "LinRange{", eltype(r), "}(")
        ends = IOContext(io, :typeinfo => eltype(r))
        show(ends, first(r))
        print(io, ", ")
        show(ends, last(r))
        return print(io, ", ", length(r), ")")
    end
    if r isa StepRangeLen && iszero(step(r))
        return print(io, "StepRangeLen(", repr(first(r)), ", ", repr(step(r)), ", ", length(r), ")")
    end
    return print(io, repr(first(r)), ":", repr(step(r)), ":", repr(last(r)))
end

# Whether the way its values print is enough to tell the type.
function typeinfo_is_implicit(T::Type)
    (T === Int || T === Float64 || T === String || T === Char || T === Symbol) && return true
    isconcretetype(T) || return false
    T <: Array && return typeinfo_is_implicit(eltype(T))
    T <: AbstractDict && return typeinfo_is_implicit(keytype(T)) && typeinfo_is_implicit(valtype(T))
    T <: Union{Tuple,Pair} && return all(typeinfo_is_implicit, fieldtypes(T))
    return __is_singleton(T)::Bool
end

# Prints the element type unless the reader can tell it, and gives the context for the elements.
function begin_literal(io::IO, A::AbstractArray{T}) where {T}
    expected = get(io, :typeinfo, Any)
    if expected !== Any && A isa expected && expected <: AbstractArray{T}
        return IOContext(io, :typeinfo => T)
    end
    if !isempty(A) && typeinfo_is_implicit(T)
        return expected === Any ? io : IOContext(io, :typeinfo => Any)
    end
    print(io, T)
    return IOContext(io, :typeinfo => T)
end

function show_array(io::IO, A::AbstractArray{T,N}) where {T,N}
    N == 0 && return show_scalar_array(io, A)
    if N > 1 && isempty(A)
        return A isa Array ? print(io, typeof(A), "(undef, ", join(size(A), ", "), ")") : summary(io, A)
    end
    return show_literal(io, A, "[", "]")
end

function show_literal(io::IO, A::AbstractArray{T}, opening, closing) where {T}
    inner = begin_literal(io, A)
    print(io, opening)
    if isbitstype(T)
        show_body(inner, rebased(A))
    elseif !show_circular(inner, A)
        show_body(IOContext(inner, :SHOWN_SET => A), rebased(A))
    end
    return print(io, closing)
end

function show_scalar_array(io::IO, A::AbstractArray{T}) where {T}
    isassigned(A) || return print(io, Array{T,0}, "(UndefInitializer())")
    print(io, "fill(")
    show(io, A[])
    return print(io, ")")
end

show_element(io::IO, A::AbstractArray, index::Dims) =
    is_element_set(A, index) ? show(io, A[index...]) : print(io, "#undef")

# The positions to print along an axis: all, or `kept` at each end with 0 for the gap.
shown_positions(count::Int, is_limited::Bool, kept::Int) =
    is_limited && count > 2 * kept ? [1:kept; 0; count-kept+1:count] : collect(1:count)

function show_body(io::IO, v::AbstractVector)
    count = Int(length(v))
    is_cut = count > 20 && get(io, :limit, false)::Bool
    for i in 1:(is_cut ? 20 : count)
        i > 1 && print(io, is_cut && i == 11 ? "  …  " : ", ")
        show_element(io, v, (is_cut && i > 10 ? count - 20 + i : i,))
    end
end

function show_body(io::IO, A::AbstractArray{T,N}) where {T,N}
    pages = CartesianIndices(tail(tail(size(A))))
    for page in pages
        # One more semicolon for each further dimension whose index has just advanced.
        page == first(pages) || print(io, ";"^(2 + findfirst(!=(1), page.I)), " ")
        show_page(io, A, page.I)
    end
    size(A, N) == 1 && print(io, ";"^N)
end

function show_page(io::IO, A::AbstractArray, page::Dims)
    is_limited = get(io, :limit, false)::Bool
    columns = shown_positions(size(A, 2), is_limited, 2)
    for i in shown_positions(size(A, 1), is_limited, 2)
        i == 1 || print(io, "; ")
        if i == 0
            print(io, "… ")
            continue
        end
        for j in columns
            j == 1 || print(io, " ")
            j == 0 ? print(io, "…") : show_element(io, A, (i, j, page...))
        end
    end
end

# Summaries: "2×3 Matrix{Int64}".

shape_text(extents::Tuple) = extents isa Tuple{} ? "0-dimensional" :
                             extents isa Tuple{Any} ? "$(extents[1])-element" : join(extents, "×")

summary(io::IO, A::AbstractArray) = summary(io, A, axes(A))
summary(io::IO, x, shape::Tuple) = array_summary(io, x, shape)

function array_summary(io::IO, x, shape::Tuple)
    print(io, shape_text(map(length, shape)), " ")
    showarg(io, x, true)
    shape isa Tuple{Vararg{OneTo}} || print(io, " with indices ", axes_text(shape))
    return nothing
end

axes_text(shape::Tuple) = join(map(axis -> axis isa SelfIndexed ? axis.indices : axis, shape), "×")

# Describes a value by its type, or a wrapper by the call that makes it.
showarg(io::IO, x, outermost) = print(io, outermost ? "" : "::", Typeof(x))
showarg(io::IO, V::SubArray, outermost) = show_wrapper(io, V, outermost, "view(", V.indices)
showarg(io::IO, R::ReshapedArray, outermost) = show_wrapper(io, R, outermost, "reshape(", R.dims)
showarg(io::IO, A::Flipped, outermost) = show_wrapper(io, A, outermost, "$(flip_function(A))(", ())

function show_wrapper(io::IO, A::AbstractArray, shows_eltype::Bool, opening::String, arguments::Tuple)
    print(io, opening)
    showarg(io, parent(A), false)
    showindices(io, arguments...)
    print(io, ")")
    shows_eltype && print(io, " with eltype ", eltype(A))
    return nothing
end

function showindices(io::IO, indices...)
    for index in indices
        print(io, ", ", index isa Slice ? ":" : index)
    end
end
