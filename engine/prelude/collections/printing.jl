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
            position >= 10 && get(io, :limit, false) && (print(io, "…"); break)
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
    (showarg(io, dict, true); print(io, " with ", counted(length(dict), "entry", "entries")))

function showarg(io::IO, entries::Pairs, outermost)
    data, positions = values(entries), keys(entries)
    style = positions isa CartesianIndices{1} ? "IndexCartesian(), " :
            positions isa LinearIndices && ndims(positions) != 1 ? "IndexLinear(), " : ""
    print(io, "pairs(", style, "::", data isa NamedTuple ? NamedTuple : typeof(data), ")")
end

summary(io::IO, set::AbstractSet) =
    (showarg(io, set, true); print(io, " with ", counted(length(set), "element")))
summary(io::IO, part::Union{KeySet,ValueIterator}) =
    print(io, nameof(typeof(part)), " for a ", summary(part.dict))

function show_listing(io, collection)
    is_view = collection isa Union{KeySet,ValueIterator}
    isempty(collection) && return is_view ? summary(io, collection) : show(io, collection)
    summary(io, collection)
    print(io, !is_view ? ":" : collection isa KeySet ? ". Keys:" : ". Values:")

    is_limited = get(io, :limit, false)
    height, width = is_limited ? displaysize(io) : (typemax(Int), typemax(Int))
    height < 5 && return print(io, " …")
    is_cut = length(collection) > height - 4
    shown = collect(Any, Iterators.take(collection, is_cut ? height - 5 : length(collection)))
    is_compact = get(io, :compact, collection isa AbstractDict)
    inner = IOContext(io, :SHOWN_SET => collection, :compact => is_compact)
    if collection isa AbstractDict
        room = max(width, 12) - 6
        key_context = IOContext(inner, :typeinfo => keytype(collection))
        value_context = IOContext(inner, :typeinfo => valtype(collection))
        labels = [repr(entry.first; context = key_context) for entry in shown]
        column = is_limited ? maximum(textwidth, labels; init = 0) : 0
        column > max(room ÷ 2, 30) && (column = max(cld(room, 3), 30))
        column = min(column, room - 1)
        for (label, entry) in zip(labels, shown)
            print(io, "\n  ", is_limited ? rpad(cut_to_line(label, column), column) : label, " => ")
            text = repr(entry.second; context = value_context)
            print(io, is_limited ? cut_to_line(text, room - column) : text)
        end
        is_cut && print(io, "\n  ", rpad("⋮", column), " => ⋮")
    else
        for element in shown
            text = repr(element; context = IOContext(inner, :typeinfo => eltype(collection)))
            print(io, "\n  ", is_limited ? cut_to_line(text, max(width, 4) - 2) : text)
        end
        is_cut && print(io, is_view ? "\n  ⋮" : "\n  ⋮ ")
    end
    return nothing
end

# The start of `text` that fits on one line of `width` columns, with a mark if that is not all.
function cut_to_line(text::String, width::Int)
    textwidth(text) <= width && !any(in("\r\n"), text) && return text
    used = 0
    return join(takewhile(c -> !(c in "\r\n") && (used += textwidth(c)) < width, text)) * "…"
end
