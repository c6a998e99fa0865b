# `show` for values that have no method of their own, and for the language's own kinds of value.
#
# The public methods only forward, so that the first use of `show` has little to load.

export show

show(x) = show(stdout, x)
show(io::IO, x) = show_default(io, x)
show(io::IO, ::Nothing) = print(io, "nothing")
show(io::IO, T::Type) = print(io, __type_text(T, viewer_of(io))::String)
show(io::IO, f::Function) = show_function(io, f)
show(io::IO, t::Tuple) = show_tuple(io, t)
show(io::IO, record::NamedTuple) = show_named_tuple(io, record)
show(io::IO, pair::Pair) = show_pair(io, pair)

# The module whose names need no prefix, `true` for all or `nothing` for none.
viewer_of(io::IO) = get(io, :compact, false) === true || get(io, :module, Main)

@noinline function show_default(io::IO, @nospecialize(x))
    x isa Union{TypeVar,TypeofVararg} && return print(io, __type_text(x, viewer_of(io))::String)
    x isa Module && return print(io, __module_text(x)::String)
    x isa TypeName && return print(io, "typename(", x.wrapper, ')')
    x isa SimpleVector &&
        return (print(io, "svec("); join(io, map(repr, x.elements), ", "); print(io, ')'))
    T = typeof(x)
    x isa Some && get(io, :typeinfo, Any) === T && return show(with_typeinfo(io, Any), x.value)
    show(io, x isa Some && has_evident_type(x) ? Some : T)
    print(io, '(')
    if isprimitivetype(T)
        print(io, "0x", bytes2hex(reverse(bytes_of(x))))
    elseif nfields(x) > 0 && !show_circular(io, x)
        show_fields(IOContext(io, :SHOWN_SET => x), x, Any, ())
    end
    print(io, ')')
end

# `Known` is the type that the reader knows `x` to have. `labels` is empty or has one for each field.
@noinline function show_fields(io::IO, @nospecialize(x), @nospecialize(Known),
                               @nospecialize(labels))
    for position in 1:nfields(x)
        position > 1 && print(io, ", ")
        labels === () || print(io, name_text(labels[position]), " = ")
        if isdefined(x, position)
            show(with_typeinfo(io, known_field_type(x, Known, position)), getfield(x, position))
        else
            print(io, "#undef")
        end
    end
end

known_field_type(@nospecialize(x), @nospecialize(Known), position) =
    Known isa DataType && x isa Known && Known <: Record ? fieldtype(Known, position) : Any

with_typeinfo(io::IO, @nospecialize(T)) =
    get(io, :typeinfo, Any) === T ? io : IOContext(io, :typeinfo => T)

@noinline function show_tuple(io, @nospecialize(t))
    print(io, '(')
    show_fields(io, t, get(io, :typeinfo, Any), ())
    print(io, nfields(t) == 1 ? ",)" : ")")
end

# Whether the types of the fields' values say all there is to know about the type of `x`.
has_evident_type(@nospecialize(x)) =
    all(position -> typeof(getfield(x, position)) === fieldtype(typeof(x), position), 1:nfields(x))

@noinline function show_named_tuple(io, @nospecialize(record))
    nfields(record) == 0 && return print(io, "NamedTuple()")
    has_evident_type(record) ||
        return print(io, typeof(record), '(', repr(values(record); context = io), ')')
    print(io, '(')
    show_fields(io, record, get(io, :typeinfo, Any), keys(record))
    print(io, nfields(record) == 1 ? ",)" : ")")
end

shows_as_arrow(io, @nospecialize(x)) =
    x isa Pair && (has_evident_type(x) || get(io, :typeinfo, Any) == typeof(x))

@noinline function show_pair(io, @nospecialize(pair))
    shows_as_arrow(io, pair) || return show_default(io, pair)
    show_side(io, pair, 1)
    print(io, get(io, :compact, false) ? "=>" : " => ")
    show_side(io, pair, 2)
end

@noinline function show_side(io, @nospecialize(pair), position::Int)
    side = getfield(pair, position)
    inner = with_typeinfo(io, known_field_type(pair, get(io, :typeinfo, Any), position))
    is_enclosed = shows_as_arrow(inner, side) || is_operator_function(side)
    is_enclosed && print(io, '(')
    show(inner, side)
    is_enclosed && print(io, ')')
    return nothing
end

is_closure(@nospecialize(f)) = __is_closure_type(typeof(f))::Bool
is_named_function(@nospecialize(f)) = f isa Builtin || is_function_type(typeof(f))
is_operator_function(@nospecialize(f)) = is_named_function(f) && isoperator(nameof(f))

@noinline function show_function(io, @nospecialize(f))
    is_named_function(f) || return show_default(io, f)
    name, text = nameof(f), __function_text(f, viewer_of(io))::String
    prefix = chopsuffix(text, String(name))
    print(io, prefix, isoperator(name) && !isempty(prefix) ? repr(name) : '@' in text ? name : name_text(name))
end

# A type's name, with its module if need be, and without its parameters.
family_text(T::Type) = first(split(string(T), '{'))
