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
typeintersect(A, B) = __type_intersect(A::Type, B::Type)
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
return_type(signature::Type{<:Tuple}) = __return_type(signature)

# The union `T` without its members that lie within `Excluded`.
typesplit(::Type{T}, ::Type{Excluded}) where {T,Excluded} = __union_without(T, Excluded)

isconcretetype(T) = T isa Type && __is_concrete(T)::Bool
isabstracttype(T) = T isa Type && __is_abstract(T)::Bool
isprimitivetype(T) = T isa Type && __is_primitive(T)::Bool
isstructtype(T) = T isa Type && __is_struct(T)::Bool
ismutabletype(T) = T isa Type && __is_mutable_type(T)::Bool
isbitstype(T) = T isa Type && __is_bits(T)::Bool
isdispatchtuple(T) = T isa DataType && T <: Tuple &&
    __is_dispatch_tuple(Tuple{map(as_argument_type, __type_parameters(T))...})::Bool
as_argument_type(T) = T === TypeofBottom ? Type{Union{}} : T
issingletontype(T) = T isa Type && __is_singleton(T)::Bool
isbits(x) = isbitstype(typeof(x))
ismutable(x) = ismutabletype(typeof(x))

fieldnames(T::Type) = __field_names(T)
hasfield(T::Type, name::Symbol) = has_named_fields(__unwrap(T)) && name in fieldnames(T)
has_named_fields(T) = T isa DataType && !isabstracttype(T) && !(T <: Tuple) &&
    !(T <: NamedTuple && __type_parameters(T)[1] isa TypeVar)

function fieldname(T::Type, position::Integer)
    T <: Tuple && return 1 <= position <= fieldcount(T) ? Int(position) :
        throw(BoundsError(T, position))
    names = fieldnames(T)
    1 <= position <= nfields(names) || throw_no_such_position(T, position)
    return names[position]::Symbol
end

@noinline throw_no_such_position(@nospecialize(T), position) = throw(ArgumentError(
    position < 1 ? "Field numbers must be positive integers. $position is invalid." :
    "Cannot access field $position since type $T only has $(counted(fieldcount(T), "field"))."))

fieldcount(T::Type) = __field_count(T)::Int

function fieldindex(T::Type, name::Symbol, must_exist::Bool = true)
    position = findfirst(==(name), fieldnames(T))
    position === nothing || return position
    return must_exist ? error("type ", nameof(T), " has no field ", name) : 0
end

@inline fieldtypes(::Type{T}) where {T} =
    ntuple(position -> fieldtype(T, position), Val{fieldcount(T)}())

isconst(T::Type, field::Union{Symbol,Int}) =
    __is_constant_field(T, field isa Symbol ? fieldindex(T, field, false) : field)::Bool

nameof(T::Union{DataType,UnionAll}) =
    is_function_type(T) ? Symbol('#', __type_name(T)) : __type_name(T)::Symbol
nameof(f::Function) = Symbol(__function_text(f, true)::String)
is_function_type(T) = T <: Function && startswith(__type_text(T)::String, "typeof(")
nameof(m::Module) = __module_name(m)::Symbol
parentmodule(x::Union{Type,Module}) = __parent_module(x)::Module
parentmodule(f::Function) = parentmodule(typeof(f))

fullname(m::Module) =
    parentmodule(m) === m || m === Base ? (nameof(m),) : (fullname(parentmodule(m))..., nameof(m))
names(m::Module; all::Bool = false, imported::Bool = false) =
    sort!(Symbol[__module_names(m, all, imported)...])
moduleroot(m::Module) = parentmodule(m) === m || m === Base ? m : moduleroot(parentmodule(m))
isexported(m::Module, name::Symbol) = __is_exported(m, name)::Bool
binding_module(m::Module, name::Symbol) = __binding_module(m, name)::Module
isconst(m::Module, name::Symbol) = __is_constant(m, name)::Bool

getglobal(m::Module, name::Symbol) = getfield(m, name)
getglobal(m::Module, name::Symbol, order::Symbol) = (check_global_order(order); getfield(m, name))

# Unlike assignment, it does not convert.
function setglobal!(m::Module, name::Symbol, value, order::Symbol = :monotonic)
    check_global_order(order)
    value isa get_binding_type(m, name) ||
        error("cannot assign an incompatible value to the global ", nameof(m), '.', name, '.')
    __set_global(m, name, value)
    return value
end

check_global_order(order::Symbol) = order !== :not_atomic ? check_order(order) :
    throw(ConcurrencyViolationError("a module's binding cannot be accessed non-atomically"))
get_binding_type(m::Module, name::Symbol) = __declared_type(m, name)::Type
