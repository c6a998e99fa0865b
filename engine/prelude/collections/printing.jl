# How dictionaries and sets print, on one line and as a listing.

show(io::IO, dict::AbstractDict) = show_dict(io, dict)
show(io::IO, set::Set) = show_set(io, set)
show(io::IO, part::Union{KeySet,ValueIterator}) = show(io, collect(part))
show(io::IO, ::PlainText, collection::Union{AbstractDict,AbstractSet,ValueIterator}) =
    show_listing(io, collection)

function show_dict(io, dict::AbstractDict{K,V}) where {K,V}
    expected = get(io, :typeinfo, Any)
    is_evident = (expected <: AbstractDict{K,V} && dict isa expected) ||
                 (!isempty(dict) && typeinfo_is_implicit(K) && typeinfo_is_implicit(V))
    print(io, is_evident ? family_text(typeof(dict)) : typeof(dict), '(')
    if !show_circular(io, dict)
        inner = IOContext(io, :SHOWN_SET => dict, :typeinfo => Pair{K,V})
        for (position, (key, value)) in enumerate(dict)
            position > 1 && print(io, ", ")
            show(inner, Pair{K,V}(key, value))
        end
    end
    print(io, ')')
end

function show_set(io, set::Set{T}) where {T}
    is_expected = get(io, :typeinfo, Any) == Set{T}
    isempty(set) && return print(io, is_expected ? "Set" : Set{T}, "()")
    print(io, "Set(")
    show_circular(io, set) ||
        show(IOContext(io, :SHOWN_SET => set, :typeinfo => is_expected ? Vector{T} : Any),
             collect(set))
    print(io, ')')
end

summary(io::IO, dict::AbstractDict) =
    print(io, typeof(dict), " with ", counted(length(dict), "entry", "entries"))
summary(io::IO, entries::Pairs) =
    print(io, "pairs(::", values(entries) isa NamedTuple ? NamedTuple : typeof(values(entries)),
          ") with ",
          counted(length(entries), "entry", "entries"))
summary(io::IO, set::AbstractSet) =
    print(io, typeof(set), " with ", counted(length(set), "element"))
summary(io::IO, part::Union{KeySet,ValueIterator}) =
    print(io, nameof(typeof(part)), " for a ", summary(part.dict))

function show_listing(io, collection)
    is_view = collection isa Union{KeySet,ValueIterator}
    isempty(collection) && return is_view ? summary(io, collection) : show(io, collection)
    summary(io, collection)
    print(io, !is_view ? ":" : collection isa KeySet ? ". Keys:" : ". Values:")

    is_limited = get(io, :limit, false)
    room = is_limited ? displaysize(io)[1] - 4 : typemax(Int)
    is_cut = length(collection) > room
    shown = collect(Any, Iterators.take(collection, is_cut ? room - 1 : length(collection)))
    is_compact = get(io, :compact, collection isa AbstractDict)
    inner = IOContext(io, :SHOWN_SET => collection, :compact => is_compact)
    if collection isa AbstractDict
        key_context = IOContext(inner, :typeinfo => keytype(collection))
        labels = [repr(entry.first; context = key_context) for entry in shown]
        width = is_limited ? maximum(textwidth, labels) : 0
        for (label, entry) in zip(labels, shown)
            print(io, "\n  ", rpad(label, width), " => ")
            show(IOContext(inner, :typeinfo => valtype(collection)), entry.second)
        end
        is_cut && print(io, "\n  ", rpad("⋮", width), " => ⋮")
    else
        for element in shown
            print(io, "\n  ")
            show(IOContext(inner, :typeinfo => eltype(collection)), element)
        end
        is_cut && print(io, "\n  ⋮")
    end
    return nothing
end
