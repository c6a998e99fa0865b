# The functions of Julia's C runtime that packages `ccall`. These call no C, and need no permission.

call_runtime(::Type{R}, name::Val, arguments...) where {R} = convert(R, runtime_function(name, arguments...))

runtime_function(::Val{name}, arguments...) where {name} =
    error("could not load symbol \"$name\":\nit is a part of Julia's runtime that Switchyard lacks")
runtime_function(::Val{:jl_generating_output}) = 0
runtime_function(::Val{:jl_getpagesize}) = 4096
runtime_function(::Val{:jl_debug_method_invalidation}, is_on) = is_on == 0 ? nothing : Any[]
runtime_function(::Val{:jl_object_id}, x) = objectid(x)
runtime_function(::Val{:jl_hrtime}) = time_ns()
runtime_function(::Val{:jl_get_world_counter}) = get_world_counter()

function runtime_function(::Val{:jl_arrayunset}, A::Array, offset::Integer)
    checkbounds(A, offset + 1)
    isbitstype(eltype(A)) || __memory_clear(__memory_offset(A.data, Int(offset)), 1)
    return nothing
end
