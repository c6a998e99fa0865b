# The functions of Julia's C runtime that packages `ccall`. These call no C, and need no permission.

call_runtime(::Type{R}, name::Val, arguments...) where {R} = convert(R, runtime_function(name, arguments...))

runtime_function(::Val{name}, arguments...) where {name} =
    error("could not load symbol \"$name\":\nit is a part of Julia's runtime that Switchyard lacks")
runtime_function(::Val{:jl_generating_output}) = 0
runtime_function(::Val{:jl_getpagesize}) = 4096
runtime_function(::Val{:jl_debug_method_invalidation}, is_on) = is_on == 0 ? nothing : InvalidationLog()
runtime_function(::Val{:jl_object_id}, x) = objectid(x)
runtime_function(::Val{:jl_hrtime}) = time_ns()
runtime_function(::Val{:jl_get_world_counter}) = get_world_counter()
runtime_function(::Val{:jl_get_tls_world_age}) = __running_world()
runtime_function(::Val{:jl_egal}, x, y) = x === y
runtime_function(::Val{:jl_type_morespecific}, A, B) = morespecific(A, B)
runtime_function(::Val{:jl_intersect_types}, A, B) = typeintersect(A, B)
runtime_function(::Val{:jl_type_intersection_with_env}, A, B) = intersection_with_statics(A, B)
runtime_function(::Val{:jl_get_module_of_binding}, home, name) = binding_module(home, name)
runtime_function(::Val{:jl_array_grow_end}, v::Vector, count) = _growend!(v, count)
runtime_function(::Val{:jl_array_grow_beg}, v::Vector, count) = _growbeg!(v, count)
runtime_function(::Val{:jl_array_grow_at}, v::Vector, offset, count) = _growat!(v, offset + 1, count)
runtime_function(::Val{:jl_array_del_at}, v::Vector, offset, count) = _deleteat!(v, offset + 1, count)
runtime_function(::Val{:jl_array_del_end}, v::Vector, count) = _deleteend!(v, count)
runtime_function(::Val{:jl_array_del_beg}, v::Vector, count) = _deletebeg!(v, count)

function runtime_function(::Val{:jl_arrayunset}, A::Array, offset::Integer)
    checkbounds(A, offset + 1)
    isbitstype(eltype(A)) || __memory_clear(__memory_offset(A.data, Int(offset)), 1)
    return nothing
end

# Packages switch the log on and off, and read it only while they are being precompiled.
struct InvalidationLog <: AbstractVector{Any} end

size(::InvalidationLog) = error("Switchyard keeps no such log: `switchyard inspect` reports invalidations")
