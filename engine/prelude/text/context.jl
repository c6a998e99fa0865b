# IOContext: an IO with properties that tell `show` about its surroundings.
#
# The prelude reads :compact, :limit, :displaysize, :typeinfo (what the reader already knows of the
# next value's type) and :SHOWN_SET (one for each container that is being shown).

export IOContext, displaysize

# The newest property comes first, and hides older ones of its name.
struct Property
    name::Symbol
    value::Any
    older::Union{Nothing,Property}
end

struct IOContext{T<:IO} <: AbstractPipe
    io::T
    properties::Union{Nothing,Property}

    IOContext{T}(io::T, properties) where {T<:IO} = new{T}(io, properties)
end

properties_of(io::IO) = io isa IOContext ? io.properties : nothing

function with_properties(io::IO, properties)
    target = io isa IOContext ? io.io : io
    return IOContext{typeof(target)}(target, properties)
end

IOContext(io::IO) = with_properties(io, properties_of(io))
IOContext(io::IO, model::IO) = with_properties(io, properties_of(model))
IOContext(io::IO, property::Pair) =
    with_properties(io, Property(property.first, property.second, properties_of(io)))
IOContext(io::IO, property::Pair, next::Pair, more::Pair...) =
    IOContext(IOContext(io, property), next, more...)

pipe_reader(context::IOContext) = context.io
pipe_writer(context::IOContext) = context.io
take!(context::IOContext) = take!(context.io)
show(io::IO, context::IOContext) = print(io, "IOContext(", repr(context.io), ')')

function each_property(io::IO)
    found, property = Pair{Symbol,Any}[], properties_of(io)
    while property !== nothing
        push!(found, property.name => property.value)
        property = property.older
    end
    return found
end

keys(io::IO) = unique(map(first, each_property(io)))
in((name, value)::Pair, io::IO) = any(each -> each.first === name && each.second === value, each_property(io))

function get(io::IO, name, default)
    property = properties_of(io)
    while property !== nothing
        property.name === name && return property.value
        property = property.older
    end
    return default
end

haskey(io::IO, name) = get(io, name, Absent()) !== Absent()
getindex(io::IO, name) = haskey(io, name) ? get(io, name, nothing) : throw_missing_key(name)
displaysize(io::IO = stdout) = get(io, :displaysize, (24, 80))::Tuple{Int,Int}

# If `x` is already being shown, says how many containers back and returns true.
function show_circular(io::IO, x)
    property = properties_of(io)
    depth = 0
    while property !== nothing
        if property.name === :SHOWN_SET
            depth += 1
            if property.value === x
                print(io, "#= circular reference @-", depth, " =#")
                return true
            end
        end
        property = property.older
    end
    return false
end
