# Colours and styles, by a terminal's escape codes. Only an IOContext with :color => true gets them.

export printstyled

const COLOR_NAMES = (:black, :red, :green, :yellow, :blue, :magenta, :cyan, :white)

# The codes that switch each on and off.
const STYLE_CODES = (bold = (1, 22), italic = (3, 23), underline = (4, 24), blink = (5, 25),
                     reverse = (7, 27), hidden = (8, 28))

color_codes(color::Integer) = ("38;5;$color", 39)

function color_codes(color::Symbol)
    haskey(STYLE_CODES, color) && return STYLE_CODES[color]
    for (position, name) in enumerate(COLOR_NAMES)
        color === name && return (29 + position, 39)
        color === Symbol(:light_, name) && return (89 + position, 39)
    end
    return (color === :normal ? 0 : 39, 39)
end

# Each line is styled apart.
function with_output_color(f, color::Union{Integer,Symbol}, io::IO, arguments...; styles...)
    get(io, :color, false) === true || return f(io, arguments...)
    codes = Any[color_codes(color)]
    for name in keys(STYLE_CODES)
        get(styles, name, false) && name !== color && push!(codes, STYLE_CODES[name])
    end
    opening = join("\e[$on" * "m" for (on, _) in codes)
    closing = join("\e[$off" * "m" for (_, off) in reverse(codes))
    lines = split(sprint(f, arguments...; context = io), '\n')
    return join(io, (isempty(line) ? line : opening * line * closing for line in lines), '\n')
end

printstyled(io::IO, xs...; color::Union{Integer,Symbol} = :normal, styles...) =
    with_output_color(print, color, io, xs...; styles...)
printstyled(xs...; styles...) = printstyled(stdout, xs...; styles...)
