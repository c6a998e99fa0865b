# Raw accesses and the ordinary ones to the same memory see each other, also in compiled loops.
mutable struct Vec3
    data::NTuple{3,Float64}
end
place(v::Vec3) = Base.unsafe_convert(Ptr{Float64}, pointer_from_objref(v))
Base.getindex(v::Vec3, i) = GC.@preserve v unsafe_load(place(v), i)
Base.setindex!(v::Vec3, x, i) = GC.@preserve v unsafe_store!(place(v), x, i)

function through_field(n)
    v, total = Vec3((0, 0, 0)), 0.0
    for i in 1:n
        v[i % 3 + 1] += 1
        total += v.data[1]
        v.data = (v.data[1], v[2], 0.0)
    end
    return total, v.data
end
println(through_field(6000))

function through_array(A)
    bytes, total = Ptr{UInt8}(pointer(A)), 0
    GC.@preserve A for i in 1:5000
        A[1] = 256
        unsafe_store!(bytes, i % 2)
        total += A[1] + unsafe_load(Ptr{UInt16}(bytes + 1))
    end
    return total
end
println(through_array([0]))

struct Padded
    tag::Int8
    value::Int32
end
noisy = fill(0xff, 8)
println(GC.@preserve noisy unsafe_load(Ptr{Padded}(pointer(noisy))) === Padded(-1, -1))
things = Any[1, 2, 3]
GC.@preserve things println(unsafe_load(unsafe_store!(pointer(things), "nine", 3), 2), " ", things)

# Objects and other values go through C and come back.
through_c(x) = ccall(:memmove, Any, (Any, Any, Csize_t), x, x, 0)
v = Vec3((1, 2, 3))
println(through_c(v) === v, " ", through_c((1, "two")), " ", unsafe_load(Ptr{Vec3}(pointer_from_objref(v))).data)
println(ccall(:strlen, Csize_t, (Ptr{UInt8},), SubString("abcdef", 3)) % Int, " ", ccall(:wcslen, Csize_t, (Cwstring,), "héllo") % Int)
words = Base.cconvert(Ptr{Cstring}, ["one", "two"])
GC.@preserve words println(unsafe_string(unsafe_load(Base.unsafe_convert(Ptr{Cstring}, words), 2)))
println(ccall((:cabs, "libm"), Float64, (ComplexF64,), 3 + 4im), " ", ccall((:conjf, :libm), ComplexF32, (ComplexF32,), 1 + 2im))
Libc.errno(0)
println(ccall(:chdir, Cint, (Cstring,), "/absent/folder"), " ", Libc.errno() == Libc.ENOENT)

using Libdl
println(dlopen(library -> ccall(dlsym(library, :cbrt), Float64, (Float64,), 8), "libm"), " ", dlopen("libabsent"; throw_error = false))

# A library or a symbol that is missing is an error only when the call runs.
maybe(is_wanted) = is_wanted ? ccall((:f, "libabsent"), Cint, ()) : Cint(1)
println(sum(maybe(false) for _ in 1:5000), " ", ccall(:jl_generating_output, Cint, ()))
for bad in (() -> maybe(true), () -> ccall(:jl_absent, Cint, ()), () -> ccall(C_NULL, Cint, ()), () -> unsafe_load(Ptr{Int}(0)),
            () -> unsafe_pointer_to_objref(pointer(noisy)), () -> ccall(:abs, Cint, (Tuple{String},), ("a",)))
    try
        bad()
    catch e
        println(first(split(sprint(showerror, e), '\n')))
    end
end

# What is written into padding, or above a Bool's lowest bit, is no part of a value.
struct Gapped
    flag::Bool
    count::Int16
end
let narrow = Ref(Gapped(true, 2)), wide = Ref((Gapped(false, 3), 4.0))
    GC.@preserve narrow wide for holder in (narrow, wide)
        bytes = Ptr{UInt8}(pointer_from_objref(holder))
        unsafe_store!(bytes, unsafe_load(bytes) | 0x40)
        unsafe_store!(bytes, 0x55, 2)
    end
    println(narrow[] === Gapped(true, 2), " ", objectid(wide[]) == objectid((Gapped(false, 3), 4.0)))
end
