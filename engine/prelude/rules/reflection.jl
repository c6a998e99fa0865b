# Reflection on methods and worlds. As in Julia, `hasmethod` answers for the caller's world and the
# others for the newest.
export methods, which, hasmethod, functionloc

public InteractiveUtils: methodswith

in_newest_world(f, arguments...) = __invoke_in_world(typemax(UInt64), f, arguments...)

# A world whose number a program has seen stays callable for good.
get_world_counter() = __reveal_world()::UInt64

struct MethodList <: AbstractArray{Method,1}
    ms::Array{Method,1}
    callee
end

# Packages ask `methods(f).mt.name` for a function's name.
getproperty(list::MethodList, name::Symbol) =
    name === :mt ? (name = nameof(getfield(list, :callee)),) : getfield(list, name)

size(list::MethodList) = size(list.ms)
getindex(list::MethodList, index::Int) = list.ms[index]

@noinline matching_methods(@nospecialize(f), @nospecialize(types), with_ambiguous::Bool) =
    MethodList(in_newest_world(__each_method, push!, Method[], with_ambiguous, f, types), f)

methods(@nospecialize(f), @nospecialize(types = Tuple)) = matching_methods(f, types, false)
methods_including_ambiguous(@nospecialize(f), @nospecialize(types)) =
    matching_methods(f, types, true)

const Modules = Union{Module,AbstractArray{Module}}

methods(@nospecialize(f), homes::Modules) = methods(f, Tuple, homes)
methods(@nospecialize(f), @nospecialize(types), ::Nothing) = methods(f, types)

@noinline function methods(@nospecialize(f), @nospecialize(types), homes::Modules)
    is_wanted(method) = homes isa Module ? method.module === homes : method.module in homes
    return MethodList(filter(is_wanted, methods(f, types).ms), f)
end

@noinline function methodswith(T::Type, f::Callable; supertypes::Bool = false)
    function takes(parameter, signature)
        Declared = __rewrap(isvarargtype(parameter) ? parameter.T : parameter, signature)
        Declared isa Type || return false
        return supertypes ? T <: Declared && Declared != Any : Declared <: T
    end
    return filter(methods(f).ms) do method
        any(parameter -> takes(parameter, method.sig), __unwrap(method.sig).parameters)
    end
end

methodswith(T::Type; options...) = methodswith(T, [Main, Base]; options...)

@noinline function methodswith(T::Type, homes::Modules; options...)
    found = Method[]
    for home in (homes isa Module ? (homes,) : homes), name in names(home)
        f = isdefined(home, name) ? getfield(home, name) : nothing
        f isa Callable && append!(found, methodswith(T, f; options...))
    end
    return unique(found)
end

function unique_method(method)
    method === nothing && error("no unique matching method found for the specified argument types")
    return method::Method
end

@noinline which(@nospecialize(f), @nospecialize(types)) = unique_method(in_newest_world(__covering_method, f, types))

checked_signature(@nospecialize(signature::Type{<:Tuple{Any,Vararg{Any}}})) =
    __unwrap(signature) isa DataType ? signature : throw(ArgumentError("expected a tuple type"))

@noinline which(@nospecialize(signature::Type{<:Tuple})) =
    unique_method(in_newest_world(__covering_method, checked_signature(signature)))

function which(home::Module, name::Symbol)
    isdefined(home, name) || error('"', name, "\" is not defined in module ", home)
    return binding_module(home, name)
end

parentmodule(method::Method) = method.module
parentmodule(@nospecialize(f), @nospecialize(types)) = which(f, types).module
functionloc(method::Method) = (String(method.file), method.line)
functionloc(@nospecialize(f), @nospecialize(types)) = functionloc(which(f, types))

@noinline function functionloc(@nospecialize(f))
    found = methods(f)
    length(found) == 1 && return functionloc(found[1])
    error(isempty(found) ? "function has no definitions" :
          "function has multiple methods; please specify a type signature")
end

@noinline function hasmethod(@nospecialize(f), @nospecialize(types); world = nothing)
    world === nothing || return invoke_in_world(UInt(world), hasmethod, f, types)::Bool
    return f isa Builtin || __covering_method(f, types) !== nothing
end

@noinline function hasmethod(@nospecialize(f), @nospecialize(types), keywords::Tuple{Vararg{Symbol}};
                             world = nothing)
    world === nothing || return invoke_in_world(UInt(world), hasmethod, f, types, keywords)::Bool
    method = __covering_method(f, types)
    method === nothing && return false
    taken = __keyword_names(method)
    return Symbol("...") in taken || all(in(taken), keywords)
end

isambiguous(a::Method, b::Method; ambiguous_bottom::Bool = false) =
    in_newest_world(__are_ambiguous, a, b, ambiguous_bottom)::Bool

delete_method(method::Method) = __delete_method(method)::Nothing

const method_properties =
    (:name, :module, :file, :line, :sig, :nargs, :isva, :primary_world, :deleted_world)

propertynames(::Method) = method_properties

@noinline function getproperty(method::Method, name::Symbol)
    for index in 1:nfields(method_properties)
        getfield(method_properties, index) === name && return getfield(__method_parts(method), index)
    end
    error("type Method has no field ", name)
end

show(io::IO, method::Method) = print(io, __method_text(method, " ")::String)
show(io::IO, ::MIME{Symbol("text/plain")}, method::Method) = print(io, __method_text(method, "\n     ")::String)
show(io::IO, ::MIME{Symbol("text/plain")}, list::MethodList) = show(io, list)

function show(io::IO, list::MethodList)
    count, callee = length(list), list.callee
    print(io, "# ", count, count == 1 ? " method" : " methods")
    if callee isa Type
        print(io, " for type constructor")
    elseif !(callee isa Function)
        print(io, " for callable object")
    elseif __is_closure_type(typeof(callee))
        print(io, " for anonymous function \"", nameof(callee), "\"")
    else
        print(io, " for generic function \"", nameof(callee), "\" from ", __parent_module(typeof(callee)))
    end
    count > 0 && print(io, ":")
    for (index, method) in enumerate(list.ms)
        print(io, "\n [", index, "] ", __method_text(method, "\n     ")::String)
    end
end
