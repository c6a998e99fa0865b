# What holds for any object: conversion to a type it already has, properties, and deep copies.

export convert, getproperty, setproperty!, propertynames, hasproperty, deepcopy, copy

convert(::Type{Any}, x) = x
convert(::Type{T}, x::T) where {T} = x
convert(::Type{Union{}}, x) =
    throw(ArgumentError("cannot convert a value to Union{} for assignment"))

getproperty(x, name::Symbol) = getfield(x, name)
getproperty(t::Tuple, position::Int) = getfield(t, position)

@inline function setproperty!(x, name::Symbol, value)
    T = fieldtype(typeof(x), name)
    return setfield!(x, name, value isa T ? value : convert(T, value))
end

setproperty!(t::Tuple, position::Int, value) = setfield!(t, position, value)
setproperty!(m::Module, name::Symbol, value) = (__set_global(m, name, value); value)
setproperty!(m::Module, name::Symbol, value, order::Symbol) = (check_global_order(order); setproperty!(m, name, value))
getproperty(m::Module, name::Symbol, order::Symbol) = getglobal(m, name, order)
propertynames(m::Module) = names(m)
propertynames(x) = fieldnames(typeof(x))
propertynames(x, private::Bool) = propertynames(x)
hasproperty(x, name::Symbol) = name in propertynames(x)

deepcopy(::Module) = error("deepcopy of Modules not supported")
deepcopy(x) = isbits(x) ? x : deepcopy_internal(x, IdDict())::typeof(x)

# `copies` maps each mutable object met so far to its copy, which keeps sharing and cycles.
function deepcopy_internal(@nospecialize(x), copies)
    T = typeof(x)
    (isbitstype(T) || x isa Union{String,Symbol,Type,TypeVar,Module,Method,Memory,Opaque,Builtin}) &&
        return x
    assigned = [position for position in 1:nfields(x) if isdefined(x, position)]
    copied_field(position) = deepcopy_internal(getfield(x, position), copies)
    ismutabletype(T) || return __new(T, map(copied_field, assigned)...)
    haskey(copies, x) && return copies[x]
    # The copy starts with the original's fields, since code may rely on their being set.
    leading = count(position -> assigned[position] == position, eachindex(assigned))
    duplicate = copies[x] = __new(T, (getfield(x, position) for position in 1:leading)...)
    for position in assigned
        __store_field(duplicate, position, copied_field(position))
    end
    return duplicate
end

function deepcopy_internal(array::Array{T}, copies::IdDict) where {T}
    haskey(copies, array) && return copies[array]::typeof(array)
    duplicate = copies[array] = copy(array)
    isbitstype(T) && return duplicate
    for index in 1:length(array)
        isassigned(array, index) && (duplicate[index] = deepcopy_internal(array[index], copies))
    end
    return duplicate
end

# A copied key may hash differently, so the table is built afresh.
function deepcopy_internal(dict::Union{Dict,IdDict}, copies::IdDict)
    haskey(copies, dict) && return copies[dict]
    duplicate = copies[dict] = empty(dict)
    for (key, value) in dict
        duplicate[deepcopy_internal(key, copies)] = deepcopy_internal(value, copies)
    end
    return duplicate
end
