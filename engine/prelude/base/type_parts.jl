# The parts of a type, under the names of the fields that hold them in Julia.
#
# The builtins `getfield` and `isdefined` call `type_part` and `has_type_part`.

struct SimpleVector{T<:Tuple}
    elements::T
end

svec(elements...) = SimpleVector(elements)
length(list::SimpleVector) = length(list.elements)
firstindex(::SimpleVector) = 1
lastindex(list::SimpleVector) = length(list)
keys(list::SimpleVector) = keys(list.elements)
getindex(list::SimpleVector, position::Integer) = list.elements[position]
getindex(list::SimpleVector, positions::AbstractVector) = SimpleVector(list.elements[positions])
iterate(list::SimpleVector, position::Int = 1) = iterate(list.elements, position)
@inline all_elements(list::SimpleVector) = list.elements
map(f, list::SimpleVector) = Any[f(element) for element in list]
==(left::SimpleVector, right::SimpleVector) = left.elements == right.elements
hash(list::SimpleVector, seed::UInt) = hash(list.elements, ~seed)

struct TypeName
    wrapper::Type
end

typename(T::DataType) = TypeName(__type_wrapper(T))
typename(T::UnionAll) = typename(__unwrap(T))
typename(x) = error("typename does not apply to this type")

function typename(T::Union)
    name = typename(T.a)
    name === typename(T.b) ||
        error("typename does not apply to unions whose components have different typenames")
    return name
end

@noinline throw_no_field(x, name) = error("type ", nameof(typeof(x)), " has no field ", name)

const TypeLike = Union{Type,TypeVar,TypeofVararg}

@inline getproperty(T::TypeLike, name::Symbol) = type_part(T, name)

propertynames(::DataType) = (:name, :super, :parameters, :types, :instance, :hash)
propertynames(::UnionAll) = (:var, :body)
propertynames(::Union) = (:a, :b)
propertynames(::TypeVar) = (:name, :lb, :ub)
propertynames(::TypeofVararg) = (:T, :N)

@inline function type_part(T, name::Symbol)
    if T isa DataType
        name === :parameters && return SimpleVector(__type_parameters(T))
        name === :super && return supertype(T)
        name === :name && return typename(T)
        name === :types && return declared_field_types(T)
        name === :instance && return issingletontype(T) ? __new(T) : throw(UndefRefError())
        name === :hash && return objectid(T) % Int32
    elseif T isa UnionAll
        name === :var && return __where_variable(T)
        name === :body && return __where_body(T)
    elseif T isa Union
        name === :a && return __union_members(T)[1]
        name === :b && return Union{tail(__union_members(T))...}
    elseif T isa TypeVar
        name === :name && return __variable_parts(T)[1]
        name === :lb && return __variable_parts(T)[2]
        name === :ub && return __variable_parts(T)[3]
    elseif T isa TypeofVararg && name in (:T, :N)
        has_type_part(T, name) || throw(UndefRefError())
        return __vararg_parts(T)[name === :T ? 1 : 2]
    end
    throw_no_field(T, name)
end

has_type_part(T, name::Symbol) =
    name in propertynames(T) && (name === :instance ? issingletontype(T) :
                                 name !== :N || nfields(__vararg_parts(T)) == 2)

@inline function declared_field_types(T::DataType)
    __type_wrapper(T) === Tuple && return SimpleVector(__type_parameters(T))
    isabstracttype(T) && return svec()
    __has_free_variables(T) || return SimpleVector(fieldtypes(T))
    return svec(Any[fieldtype(T, position) for position in 1:fieldcount(T)]...)
end

propertynames(::TypeName) = (:name, :module, :names, :wrapper)

@inline function getproperty(family::TypeName, name::Symbol)
    T = getfield(family, :wrapper)
    name === :wrapper && return T
    name === :name && return nameof(T)
    name === :module && return parentmodule(T)
    name === :names && return has_named_fields(__unwrap(T)) ? svec(fieldnames(T)...) : svec()
    throw_no_field(family, name)
end

TypeVar(name::Symbol, upper = Any) = TypeVar(name, Union{}, upper)
TypeVar(name::Symbol, lower, upper) = __new_type_variable(name, lower, upper)::TypeVar
UnionAll(variable::TypeVar, body) = __where(variable, body)
