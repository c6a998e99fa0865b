# Reflection on methods and worlds. As in Julia, `hasmethod` answers for the caller's world and the
# others for the newest.
export methods, which, hasmethod

in_newest_world(f, arguments...) = __invoke_in_world(typemax(UInt64), f, arguments...)

# A world whose number a program has seen stays callable for good.
get_world_counter() = __reveal_world()::UInt64

struct MethodList <: AbstractArray{Method,1}
    ms::Array{Method,1}
    callee
end

size(list::MethodList) = size(list.ms)
getindex(list::MethodList, index::Int) = list.ms[index]

@noinline function methods(@nospecialize(f), @nospecialize(types = Tuple))
    found = Method[]
    in_newest_world(__each_method, f, types, push!, found)
    return MethodList(found, f)
end

methods(@nospecialize(f), home::Module) = methods(f, Tuple, home)

@noinline function methods(@nospecialize(f), @nospecialize(types), home::Module)
    return MethodList(filter(method -> method.module === home, methods(f, types).ms), f)
end

function unique_method(method)
    method === nothing && error("no unique matching method found for the specified argument types")
    return method::Method
end

@noinline which(@nospecialize(f), @nospecialize(types)) = unique_method(in_newest_world(__covering_method, f, types))

@noinline function which(@nospecialize(signature::Type{<:Tuple{Any,Vararg{Any}}}))
    __unwrap(signature) isa DataType || throw(ArgumentError("expected a tuple type"))
    return unique_method(in_newest_world(__covering_method, signature))
end

@noinline hasmethod(@nospecialize(f), @nospecialize(types)) = __covering_method(f, types) !== nothing

@noinline function hasmethod(@nospecialize(f), @nospecialize(types), keywords::Tuple{Vararg{Symbol}})
    method = __covering_method(f, types)
    return method !== nothing && all(name -> __takes_keyword(method, name)::Bool, keywords)
end

isambiguous(a::Method, b::Method) = in_newest_world(__are_ambiguous, a, b)::Bool

delete_method(method::Method) = __delete_method(method)::Nothing

const method_properties = (:name, :module, :file, :line, :sig, :nargs, :isva)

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
