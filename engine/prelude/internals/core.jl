# Undocumented names about types, tuples and methods, as thin forms over the real thing.

export isimmutable
internal Core: bitcast
public Core: Intrinsics, IntrinsicFunction, keyword_call as kwcall
public Compiler: get_world_counter, typesplit, unwrap_unionall, rewrap_unionall, isvarargtype
public Compiler: unwrapva, has_free_typevars, isType, datatype_min_ninitialized, inferencebarrier
public Intrinsics: bitcast, arraylen

# Types

has_free_typevars(@nospecialize(T)) = __has_free_variables(T)::Bool
has_bottom_parameter(@nospecialize(T)) = T isa Type && __has_bottom_parameter(T)::Bool
isType(@nospecialize(T)) = T isa DataType && __type_wrapper(T) === Type
iskindtype(@nospecialize(T)) = T === DataType || T === UnionAll || T === Union || T === TypeofBottom
unwrapva(@nospecialize(T)) = isvarargtype(T) ? T.T : T
datatype_fieldtypes(T::DataType) = T.types
bitsunionsize(T::Union) = sizeof(T)
allocatedinline(T::Type) = isbitsunion(T) || is_held_in_place(T)
_stable_typeof(x) = Typeof(x)
_return_type(f, types) = return_type(f, types)
_return_type(signature) = return_type(signature)
typesof(arguments...) = argument_types(arguments...)
isdeprecated(::Module, ::Symbol) = false # methods can be, but no binding
isimmutable(x) = !ismutable(x)
bitcast(::Type{T}, x) where {T} = __reinterpret(T, x)::T

@noinline inferencebarrier(@nospecialize(x)) = RefValue{Any}(x)[]

# Whether identical values may differ in their bytes.
@noinline function datatype_haspadding(T::DataType)
    isprimitivetype(T) && return false
    fields = fieldtypes(T)
    sum(first ∘ room_for_field, fields; init = 0) < sizeof(T) && return true
    return any(enumerate(fields)) do (position, Field)
        is_held_in_place(Field) || return !(isconcretetype(Field) && ismutabletype(Field)) || Field === String
        may_be_unset = position > datatype_min_ninitialized(T) && !(T <: NamedTuple)
        datatype_haspadding(Field) ||
            may_be_unset && !isbitstype(Field) && any(isbitstype, fieldtypes(Field))
    end
end

# Tuples

const All16{T,N} = Tuple{T,T,T,T,T,T,T,T,T,T,T,T,T,T,T,T,Vararg{T,N}}
const Any16{N} = All16{Any,N}

isvatuple(@nospecialize(T)) = !has_fixed_length(T)
datatype_min_ninitialized(T::Type) =
    T <: Tuple ? count(!isvarargtype, __type_parameters(__unwrap(T))) : __required_fields(__unwrap(T))::Int
tuple_type_head(T::Type) = fieldtype(T, 1)
tuple_type_cons(::Type{S}, ::Type{T}) where {S,T<:Tuple} = Tuple{S,T.parameters...}
sym_in(name::Symbol, names::Tuple) = name in names
diff_names(names::Tuple, unwanted::Tuple) = __without_names(names, unwanted)
argtail(_, rest...) = rest
@inline afoldl(op, arguments...) = fold_arguments(op, arguments...)
@inline _foldoneto(op, total, count::Val) = afoldl(op, total, ntuple(identity, count)...)

function tuple_type_tail(::Type{T}) where {T<:Tuple}
    T isa Union && return Union{tuple_type_tail(T.a),tuple_type_tail(T.b)}
    elements = __type_parameters(__unwrap(T))
    return nfields(elements) == 1 && isvarargtype(elements[1]) ? T :
        __rewrap(Tuple{tail(elements)...}, T)
end

@inline function fill_to_length(t::Tuple, filler, ::Val{N}) where {N}
    nfields(t) <= N || throw(ArgumentError("input tuple of length $(nfields(t)), requested $N"))
    return (t..., ntuple(Returns(filler), Val{N - nfields(t)}())...)
end

# Methods

kwarg_decl(method::Method) =
    Symbol[name === Symbol("...") ? Symbol("kwargs...") : name for name in __keyword_names(method)]
method_argnames(method::Method) =
    Symbol[position == 0 ? Symbol("#self#") :
           something(__parameter_name(method, position), Symbol("#unused#"))
           for position in 0:method.nargs-1]
default_tt(f) = length(methods(f)) == 1 ? tuple_type_tail(only(methods(f)).sig) : Tuple

struct MethodMatch
    spec_types::Type
    sparams::SimpleVector
    method::Method
    fully_covers::Bool
end

public Core: MethodMatch

# The calls within `signature` that a method takes, and its static parameters where they all agree.
function intersection_with_statics(@nospecialize(signature), @nospecialize(declared))
    shared = typeintersect(signature, declared)
    statics = __static_parameters(shared, declared)
    return svec(shared, svec(something(statics, where_variables(declared))...))
end

where_variables(@nospecialize(T)) = T isa UnionAll ? (T.var, where_variables(T.body)...) : ()

_methods(f, types, limit::Int, world::UInt) = _methods_by_ftype(signature_type(f, types), limit, world)
_methods_by_ftype(signature, limit::Int, world::UInt) = _methods_by_ftype(signature, nothing, limit, world)

# Nothing if there are more than `limit`. The answer is vouched for in `world` alone.
@noinline function _methods_by_ftype(@nospecialize(signature), ::Nothing, limit::Int, world::UInt,
                                     with_ambiguous::Bool = false, first_world = Ref(world),
                                     last_world = Ref(world), has_ambiguity = Ref(0))
    world <= get_world_counter() || return nothing
    matching(with_ambiguous) = invoke_in_world(world, __each_method, push!, Method[], with_ambiguous,
                                               checked_signature(signature))
    found, candidates = matching(with_ambiguous), matching(true)
    0 <= limit < length(found) && return nothing
    first_world[] = last_world[] = world
    has_ambiguity[] = any(isambiguous(a, b) && typeintersect(typeintersect(a.sig, b.sig), signature) !== Union{}
                          for a in candidates, b in candidates)
    return Any[MethodMatch(intersection_with_statics(signature, method.sig)..., method,
                           signature <: method.sig) for method in found]
end

# Starts a task for each function, which gets `count` channels that close when any of them ends.
function channeled_tasks(count::Int, functions...)
    channels = [Channel(0) for _ in 1:count]
    tasks = [Task(() -> f(channels...)) for f in functions]
    for task in tasks
        foreach(channel -> bind(channel, task), channels)
        schedule(task)
    end
    yield()
    return (channels, tasks)
end

# Arrays' storage. Bounds are checked whatever the first argument says.

arrayref(::Bool, A::Array, i::Int) = A[i]
arrayref(::Bool, A::Array, indices::Int...) = A[indices...]
arrayset(::Bool, A::Array{T}, x, i::Int) where {T} = setindex!(A, x::T, i)
arrayset(::Bool, A::Array{T}, x, indices::Int...) where {T} = setindex!(A, x::T, indices...)
arraysize(A::Array, dimension::Int) = size(A, dimension)
arraylen(A::Array) = length(A)
_growend!(v::Vector, count::Integer) = (require_resizable(v); resize!(v, length(v) + count); nothing)
_growbeg!(v::Vector, count::Integer) = _growat!(v, 1, count)
_deleteend!(v::Vector, count::Integer) = _growend!(v, -Int(count))
_deletebeg!(v::Vector, count::Integer) = _deleteat!(v, 1, count)
_deleteat!(v::Vector, at::Integer, count::Integer) = (require_resizable(v); deleteat!(v, at:at+count-1); nothing)

function _growat!(v::Vector{T}, at::Integer, count::Integer) where {T}
    moved = length(v) - at + 1
    _growend!(v, count)
    copyto!(v, at + count, v, at, moved)
    copyto!(v, at, Vector{T}(undef, count), 1, count)
    return nothing
end
