# Undocumented names that compute with types, as thin forms over the real thing.

eltypeof(x) = x isa AbstractArray ? eltype(x) : typeof(x)
promote_eltype(collections...) = promote_over(eltype, collections)
promote_eltypeof(items...) = promote_over(eltypeof, items)
promote_typejoin_union(T::Type) = join_members(T)
promote_union(T::Type) = promote_type(__union_members(T)...)
compilerbarrier(kind::Symbol, x) = kind === :type ? inferencebarrier(x) : inferencebarrier(x)::Typeof(x)
_counttuple(T::Type{<:Tuple}) = has_fixed_length(T) ? fieldcount(T) : nothing
_nt_names(::Union{NamedTuple{names},Type{<:NamedTuple{names}}}) where {names} = names
to_tuple_type(types) = types isa Type ? types : Tuple{types...}

# The compiler cannot see that the arguments go unused.
donotdelete(arguments...) = (inferencebarrier(identity)(arguments); nothing)
