# What inference makes of methods: their results, the worlds in which those hold, and their listings.

export code_lowered, code_typed

public Core: CodeInstance, MethodInstance

# As sy_listing_kind numbers them.
const NO_LISTING = 0
const LOWERED_LISTING = 1
const TYPED_LISTING = 2

function infer_method(method::Method, @nospecialize(signature), kind::Int, world::UInt = typemax(UInt))
    result, from, to, text = invoke_in_world(world, __infer_method, method, typeintersect(method.sig, signature), kind)
    return (; result, from, to, code = CodeListing(text))
end

@noinline function infer_methods(@nospecialize(f), @nospecialize(types), kind::Int, world::UInt = typemax(UInt))
    signature = signature_type(f, types)
    found = invoke_in_world(world, __each_method, push!, Method[], false, f, types)
    return Any[infer_method(method, signature, kind, world) for method in found]
end

@noinline function return_types(@nospecialize(f), @nospecialize(types = Tuple); world::UInt = typemax(UInt))
    f isa Builtin && return Any[return_type(signature_type(f, types))]
    return Any[found.result for found in infer_methods(f, types, NO_LISTING, world)]
end

code_lowered(@nospecialize(f), @nospecialize(types = Tuple); debuginfo = :default) =
    CodeListing[found.code for found in infer_methods(f, types, LOWERED_LISTING)]

only_lowered(f, types; options...) = only(code_lowered(f, types; options...))

code_typed(@nospecialize(f), @nospecialize(types = Tuple); optimize::Bool = true, debuginfo = :default,
           world::UInt = typemax(UInt)) =
    Any[found.code => found.result for found in infer_methods(f, types, TYPED_LISTING, world)]

# The worlds in which what is inferred about a specialization holds.
struct CodeInstance
    min_world::UInt
    max_world::UInt
end

struct MethodInstance
    def::Method
    specTypes::Type
    cache::CodeInstance
end

@noinline function specializations(method::Method)
    instances = MethodInstance[]
    for signature in in_newest_world(__each_specialization, push!, Any[], method)
        found = infer_method(method, signature, NO_LISTING)
        push!(instances, MethodInstance(method, signature, CodeInstance(found.from, found.to)))
    end
    return instances
end
