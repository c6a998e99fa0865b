# Questions about types, functions and modules. Those about methods are in rules/.
#
# The natives that answer for types are pure, so the compiler folds a question about a known type.

export >:, supertype, supertypes, subtypes, typejoin, typeintersect, nameof, parentmodule
export isconcretetype, isabstracttype, isprimitivetype, isstructtype, ismutabletype, isbitstype
export isdispatchtuple
export isbits, ismutable, fieldnames, fieldname, fieldcount, fieldtypes, hasfield
export Core, fullname, names, isconst, getglobal, setglobal!

public Core: Typeof, TypeName, SimpleVector, svec, TypeofBottom, TypeofVararg, Builtin, Box, ifelse
public Core: Compiler, apply_type
public Compiler: return_type
public InteractiveUtils: subtypes, supertypes

const Bottom = Union{}

(>:)(A, B) = B <: A
supertype(T::Union{DataType,UnionAll}) = __supertype(T)
supertypes(T::Type) = T === Any ? (Any,) : (T, supertypes(supertype(T))...)
subtypes(T::Type) = Any[__subtypes(T)...]
typejoin() = Union{}
typejoin(T) = T
typejoin(A, B) = __type_join(A, B)
typejoin(A, B, C, more...) = typejoin(typejoin(A, B), C, more...)
typeintersect(A, B) = __type_intersect(A, B)
morespecific(A::Type, B::Type) = __more_specific(A, B)::Bool
uniontypes(T) = Any[__union_members(T)...]
unwrap_unionall(T) = __unwrap(T)
rewrap_unionall(body, T) = __rewrap(body, T)
apply_type(T, parameters...) = T{parameters...}
Typeof(x) = x isa Type ? __dispatch_type(x) : typeof(x)
argument_types(arguments...) = Tuple{map(Typeof, arguments)...}
promote_op(f, types::Type...) = __return_type(Tuple{Typeof(f),types...})
signature_type(f, types::Tuple) = Tuple{Typeof(f),types...}
signature_type(f, types::Type) =
    __rewrap(signature_type(f, __type_parameters(__unwrap(types))), types)

return_type(f, types::Type{<:Tuple}) = __return_type(signature_type(f, types))

function return_types(f, types = Tuple)
    signature = signature_type(f, types)
    return Any[__return_type(typeintersect(method.sig, signature)) for method in methods(f, types)]
end

# The union `T` without its members that lie within `Excluded`.
typesplit(::Type{T}, ::Type{Excluded}) where {T,Excluded} = __union_without(T, Excluded)

isconcretetype(T) = T isa Type && __is_concrete(T)::Bool
isabstracttype(T) = T isa Type && __is_abstract(T)::Bool
isprimitivetype(T) = T isa Type && __is_primitive(T)::Bool
isstructtype(T) = T isa Type && __is_struct(T)::Bool
ismutabletype(T) = T isa Type && __is_mutable_type(T)::Bool
isbitstype(T) = T isa Type && __is_bits(T)::Bool
isdispatchtuple(T) = T isa Type && __is_dispatch_tuple(T)::Bool
issingletontype(T) = T isa Type && __is_singleton(T)::Bool
isbits(x) = isbitstype(typeof(x))
ismutable(x) = ismutabletype(typeof(x))

fieldnames(T::Type) = __field_names(T)
fieldname(T::Type, position::Integer) = fieldnames(T)[position]
fieldcount(T::Type) = nfields(fieldnames(T))
fieldindex(T::Type, name::Symbol) =
    @something(findfirst(==(name), fieldnames(T)),
               error("type ", nameof(T), " has no field ", name))
hasfield(T::Type, name::Symbol) = !isabstracttype(T) && name in fieldnames(T)
@inline fieldtypes(::Type{T}) where {T} =
    ntuple(position -> fieldtype(T, position), Val{fieldcount(T)}())

nameof(T::Union{DataType,UnionAll}) =
    is_function_type(T) ? Symbol('#', __type_name(T)) : __type_name(T)::Symbol
nameof(f::Function) = Symbol(__function_text(f, true)::String)
is_function_type(T) = T <: Function && startswith(__type_text(T)::String, "typeof(")
nameof(m::Module) = __module_name(m)::Symbol
parentmodule(x::Union{Type,Module}) = __parent_module(x)::Module
parentmodule(f::Function) = parentmodule(typeof(f))

fullname(m::Module) =
    parentmodule(m) === m || m === Base ? (nameof(m),) : (fullname(parentmodule(m))..., nameof(m))
names(m::Module; all::Bool = false) = sort!(Symbol[__module_names(m, all)...])
isconst(m::Module, name::Symbol) = __is_constant(m, name)::Bool
getglobal(m::Module, name::Symbol) = getfield(m, name)
setglobal!(m::Module, name::Symbol, value) = (__set_global(m, name, value); value)

# The parts of a type, under the names of the fields that hold them in Julia.

struct SimpleVector{T<:Tuple}
    elements::T
end

svec(elements...) = SimpleVector(elements)
length(list::SimpleVector) = length(list.elements)
firstindex(::SimpleVector) = 1
lastindex(list::SimpleVector) = length(list)
getindex(list::SimpleVector, position::Integer) = list.elements[position]
getindex(list::SimpleVector, positions::AbstractVector) = SimpleVector(list.elements[positions])
iterate(list::SimpleVector, position::Int = 1) = iterate(list.elements, position)

struct TypeName
    wrapper::Type
end

typename(T::Union{DataType,UnionAll}) = TypeName(__type_wrapper(T))

@noinline throw_no_field(x, name) = error("type ", nameof(typeof(x)), " has no field ", name)

@inline function getproperty(T::Type, name::Symbol)
    if T isa DataType
        name === :parameters && return SimpleVector(__type_parameters(T))
        name === :super && return supertype(T)
        name === :name && return typename(T)
        name === :types && return SimpleVector(fieldtypes(T))
        name === :instance && return issingletontype(T) ? __new(T) : throw(UndefRefError())
    elseif T isa UnionAll
        name === :var && return __where_variable(T)
        name === :body && return __where_body(T)
    elseif T isa Union
        name === :a && return __union_members(T)[1]
        name === :b && return Union{tail(__union_members(T))...}
    end
    throw_no_field(T, name)
end

function getproperty(x::Union{TypeName,TypeVar,TypeofVararg}, name::Symbol)
    parts = parts_of(x)
    return haskey(parts, name) ? parts[name] : throw_no_field(x, name)
end

parts_of(variable::TypeVar) = NamedTuple{(:name, :lb, :ub)}(__variable_parts(variable))
parts_of(vararg::TypeofVararg) = NamedTuple(zip((:T, :N), __vararg_parts(vararg)))

function parts_of(name::TypeName)
    T = getfield(name, :wrapper)
    return NamedTuple{(:name, :wrapper, :module)}((nameof(T), T, parentmodule(T)))
end

TypeVar(name::Symbol, upper = Any) = TypeVar(name, Union{}, upper)
TypeVar(name::Symbol, lower, upper) = __type_variable(name, lower, upper, 0)
UnionAll(variable::TypeVar, body) = __where(variable, body)
