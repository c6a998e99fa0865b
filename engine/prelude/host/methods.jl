# Methods that call a host's C function as a sy_prototype describes it.

# The payload is a sy_host_function, and only api/method.c makes one.
mutable struct HostFunction end

# An array as C wants it. It is `copy` if the program's has another type or layout.
struct ArrayForC{T,C}
    memory::Memory{T}
    stride::Int
    copy::Union{C,Nothing}
end

owned_memory(A::Array) = A.data
owned_memory(A::HostArray) = A.memory
is_writable(::Array) = true
is_writable(::HostArray{T,N,Order,IsWritable}) where {T,N,Order,IsWritable} = IsWritable

# The increment of a vector or the leading dimension of a matrix; -1 if the steps have none.
stride_for_c(unit::Int, ::Tuple{}, ::Tuple{}) = 1
@inline stride_for_c(unit::Int, extents::Dims{1}, steps::Dims{1}) =
    extents[1] <= 1 ? 1 : steps[1] > 0 && steps[1] % unit == 0 ? steps[1] ÷ unit : -1
@inline function stride_for_c(unit::Int, extents::Tuple, steps::Tuple)
    stride = extents[2] <= 1 ? max(extents[1], 1) : steps[2] ÷ unit
    fits = (extents[1] <= 1 || steps[1] == unit) && are_packed(unit * stride, tail(extents), tail(steps))
    return fits && stride >= max(extents[1], 1) ? stride : -1
end

# `wanted` is a parameter's stride: 0 for packed elements, or negative for any.
@inline function array_for_c(::Type{T}, A::AbstractArray{S,N}, wanted::Int, is_row_major::Bool, is_written::Bool) where {T,S,N}
    unit, extents = __element_size(T)::Int, is_row_major ? reverse(size(A)) : size(A)
    stride = wanted > 0 ? wanted : N < 2 ? 1 : max(extents[1], 1)
    layout = memory_layout(A)
    if S === T && layout !== nothing && eltype(layout[1]) === T
        owner, offset, steps = layout
        is_written && !is_writable(owner) && throw_read_only()
        found = stride_for_c(unit, extents, is_row_major ? reverse(steps) : steps)
        if offset % unit == 0 && found > 0 && (found == stride || wanted < 0)
            return ArrayForC{T,HostArray{T,N,:strided,true}}(__memory_offset(owned_memory(owner), offset ÷ unit), found, nothing)
        end
    end
    return copy_for_c(T, A, extents, stride, is_row_major)
end

@noinline function copy_for_c(::Type{T}, A::AbstractArray{S,N}, extents::Dims{N}, stride::Int, is_row_major::Bool) where {T,S,N}
    steps = N == 0 ? () : leading_strides(__element_size(T)::Int, stride, extents...)
    memory = allocate_elements(T, element_count((stride, (N < 2 ? extents : tail(extents))...)))
    copy = __new(HostArray{T,N,:strided,true}, memory, allocate_elements(UInt64, 1), UInt64(0), size(A),
                 is_row_major ? reverse(steps) : steps)
    return ArrayForC{T,typeof(copy)}(memory, stride, copyto!(copy, A))
end

@inline copy_back!(A::AbstractArray, given::ArrayForC) = (given.copy === nothing || copyto!(A, given.copy); nothing)

@inline check_extent(actual::Int, expected) = actual == expected ? nothing : throw_extent(actual, expected)
@noinline throw_extent(actual::Int, expected) =
    throw(DimensionMismatch("the C function needs an array with a dimension of $expected, not $actual"))
@noinline throw_status(status) = error("the C function failed with status ", status)

# Adds the steps for an array, which also give the parameters that describe it their values.
function plan_array!(body::Expr, afterwards::Expr, parameter::HostParameter, name::Symbol, names, known::Vector{Bool})
    given = Symbol(name, :_for_c)
    for (d, extent) in enumerate(parameter.extents)
        actual = :($size($name, $d))
        push!(body.args, extent >= 0 ? :($check_extent($actual, $extent)) :
                         known[-extent] ? :($check_extent($actual, $(names[-extent]))) : :($(names[-extent]) = $actual))
        extent < 0 && (known[-extent] = true)
    end
    stride = parameter.stride
    wanted = stride < 0 && known[-stride] ? :($Int($(names[-stride]))) : stride
    push!(body.args, :($given = $array_for_c($(parameter.type), $name, $wanted, $(parameter.is_row_major), $(!parameter.is_read_only))))
    stride < 0 && !known[-stride] && (push!(body.args, :($(names[-stride]) = $given.stride)); known[-stride] = true)
    parameter.is_read_only || push!(afterwards.args, :($copy_back!($name, $given)))
    return :($given.memory)
end

function define_host_method(target::HostFunction, data::UInt, declared::Tuple, f, R::Type, success, order::Tuple,
                            parameters::HostParameter...)
    names = [Symbol(:x, position) for position in eachindex(parameters)]
    known = [position in order for position in eachindex(parameters)]
    body, afterwards, values, results = Expr(:block), Expr(:block), Any[data for _ in parameters], Any[]
    for (position, parameter) in enumerate(parameters)
        parameter.passing === :array || continue
        values[position] = plan_array!(body, afterwards, parameter, names[position], names, known)
    end
    R === Nothing || success !== nothing || push!(results, :result)
    for (position, parameter) in enumerate(parameters)
        name, T, cell = names[position], parameter.type, Symbol(:cell, position)
        parameter.passing === :value && (values[position] = :($convert($T, $name)))
        parameter.passing === :pointer && (values[position] = :($(RefValue{T})($name)))
        parameter.passing === :out || continue
        push!(body.args, :($cell = $(RefValue{T})()))
        push!(results, :($cell[]))
        values[position] = cell
    end
    push!(body.args, :(result = $(__foreign_call)($target, $R, -1, $(values...))), afterwards)
    success === nothing || push!(body.args, :($(===)(result, $success) || $throw_status(result)))
    push!(body.args, isempty(results) ? :($nothing) : length(results) == 1 ? results[1] : Expr(:tuple, results...))
    types = isempty(declared) ? map(position -> argument_type(parameters[position]), order) : declared
    arguments = (:($(names[position])::$type) for (position, type) in zip(order, types))
    evaluate(Main, Expr(:function, :((::$(Typeof(f)))($(arguments...))), body))
    return invokelatest(which, f, Tuple{types...})
end

argument_type(parameter::HostParameter) =
    parameter.passing === :array ? AbstractArray{parameter.type,length(parameter.extents)} : parameter.type
