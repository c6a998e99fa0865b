# Searches of a module's methods for faults, which packages run in their tests.
#
# The prelude's own methods are loaded on demand, so they are examined only against other ones.

public Test: detect_ambiguities, detect_unbound_args

is_within(home::Module, outer::Module) =
    home === outer || parentmodule(home) !== home && is_within(parentmodule(home), outer)

@noinline function methods_defined_in(homes, recursive::Bool)
    return filter(in_newest_world(__each_loaded_method, push!, Method[])) do method
        home = method.module
        home !== Base && any(outer -> recursive ? is_within(home, outer) : home === outer, homes)
    end
end

@noinline function detect_ambiguities(homes::Module...; recursive::Bool = false,
                                      ambiguous_bottom::Bool = false, allowed_undefineds = nothing)
    found = Tuple{Method,Method}[]
    for method in methods_defined_in(homes, recursive)
        for other in in_newest_world(__each_near_method, push!, Method[], method, ambiguous_bottom)
            (other, method) in found && continue
            isambiguous(method, other; ambiguous_bottom) && push!(found, (method, other))
        end
    end
    return found
end

@noinline detect_unbound_args(homes::Module...; recursive::Bool = false,
                              allowed_undefineds = nothing) =
    filter(method -> has_unbound_variable(method.sig), methods_defined_in(homes, recursive))

has_unbound_variable(@nospecialize(signature)) = signature isa UnionAll &&
    (!determines(signature.body, signature.var, false) || has_unbound_variable(signature.body))

# Whether whatever matches `T` gives `variable` a value. In a parameter the match is exact.
function determines(@nospecialize(T), variable::TypeVar, is_exact::Bool)
    T === variable && return is_exact || variable.lb === Union{}
    if T isa UnionAll
        return T.var !== variable && (determines(T.body, variable, is_exact) ||
            !is_exact && determines(T.body, T.var, false) && determines(T.var.ub, variable, false))
    elseif T isa Union
        return (is_exact ? any : all)(member -> determines(member, variable, is_exact), uniontypes(T))
    elseif isvarargtype(T)
        return isdefined(T, :N) && T.N === variable # there may be no element
    end
    T isa DataType || return false
    is_inner_exact = is_exact || __type_wrapper(T) !== Tuple
    return any(parameter -> determines(parameter, variable, is_inner_exact), T.parameters)
end
