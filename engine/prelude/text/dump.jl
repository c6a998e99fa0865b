# `dump`: a value as the tree of its fields and elements, or a type with its fields.

export dump

const DUMPED_AT_EACH_END = 5 # elements of a long array, under :limit

dump(@nospecialize(x); maxdepth::Integer = 8) = dump(IOContext(stdout, :limit => true), x; maxdepth)
dump(io::IO, @nospecialize(x); maxdepth::Integer = 8) = (dump(IOContext(io), x, Int(maxdepth), ""); println(io))

function dump(io::IOContext, @nospecialize(x), depth::Int, indent)
    x isa Symbol && return print(io, "Symbol ", x)
    x isa Module && return print(io, "Module ", x)
    x isa Union{Union,Ptr} && return show(io, x)
    x isa DataType && return dump_type(io, x, depth, indent)
    x isa Array && return dump_array(io, x, depth, indent)
    x isa SimpleVector && isempty(x) && return print(io, "empty SimpleVector")
    x isa Function ? print(io, x, " (function of type ", typeof(x), ')') :
        print(io, x isa SimpleVector ? "SimpleVector" : typeof(x))
    names = x isa UnionAll ? (:var, :body) : x isa TypeVar ? (:name, :lb, :ub) :
            x isa SimpleVector ? (1:length(x)) : fieldnames(typeof(x))
    isempty(names) && return x isa Function ? nothing : print(io, ' ', repr(x; context = io))
    depth > 0 && !show_circular(io, x) || return nothing
    x isa SimpleVector && (x = x.elements)
    for name in names
        dump_part(IOContext(io, :SHOWN_SET => x), name, isdefined(x, name) ? Some(getfield(x, name)) : nothing,
                  depth, indent)
    end
end

function dump_part(io::IOContext, label, @nospecialize(part), depth::Int, indent)
    print(io, '\n', indent, "  ", label, ": ")
    part === nothing ? print(io, "#undef") : dump(io, part.value, depth - 1, string(indent, "  "))
end

function dump_array(io::IOContext, @nospecialize(A::Array), depth::Int, indent)
    print(io, "Array{", eltype(A), "}(", size(A), ')')
    eltype(A) <: Number && return print(io, ' ', repr(A; context = IOContext(io, :typeinfo => typeof(A))))
    depth > 0 && !isempty(A) && !show_circular(io, A) || return nothing
    is_cut = get(io, :limit, false) && length(A) > 2 * DUMPED_AT_EACH_END
    for i in shown_indices(1:length(A), is_cut, DUMPED_AT_EACH_END, DUMPED_AT_EACH_END)
        i === nothing ? print(io, '\n', indent, "  ...") :
            dump_part(IOContext(io, :SHOWN_SET => A), i, isassigned(A, i) ? Some(A[i]) : nothing, depth, indent)
    end
end

function dump_type(io::IOContext, T::DataType, depth::Int, indent)
    print(io, T)
    T === Any || print(io, " <: ", supertype(T))
    depth > 0 && isstructtype(T) && !(T <: Tuple) && !has_free_typevars(T) || return nothing
    for (name, Field) in zip(fieldnames(T), fieldtypes(T))
        print(io, '\n', indent, "  ", name, "::", Field)
    end
end
