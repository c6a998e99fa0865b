# Version numbers, ordered as semantic versioning has it, and the version of Julia that this follows.

export VersionNumber, VERSION, @v_str

const VersionLabels = Tuple{Vararg{Union{UInt64,String}}}

struct VersionNumber
    major::UInt32
    minor::UInt32
    patch::UInt32
    prerelease::VersionLabels
    build::VersionLabels

    function VersionNumber(major::Integer, minor::Integer = 0, patch::Integer = 0, prerelease::Tuple = (), build::Tuple = ())
        "" in prerelease && !(length(prerelease) == 1 && isempty(build)) && throw_empty_label("pre-release")
        "" in build && length(build) > 1 && throw_empty_label("build")
        return new(major, minor, patch, map(version_label, prerelease), map(version_label, build))
    end
end

const VERSION = VersionNumber(1, 10, 2)

@noinline throw_empty_label(part::String) = throw(ArgumentError("invalid $part identifier: empty string"))
version_label(label::Integer) = UInt64(label)
version_label(label::AbstractString) =
    all(c -> isascii(c) && (isletter(c) || isdigit(c) || c == '-'), label) ? String(label) :
    throw(ArgumentError("invalid identifier in a version: $(repr(label))"))

const VERSION_FORM = r"^\s*v?(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:(?:-|(?=[a-z]))([0-9a-z-]+(?:\.[0-9a-z-]+)*|$))?(?:\+([0-9a-z-]+(?:\.[0-9a-z-]+)*|$))?\s*$"ia

function tryparse(::Type{VersionNumber}, text::AbstractString)
    text == "∞" && return typemax(VersionNumber)
    found = match(VERSION_FORM, String(text))
    found === nothing && return nothing
    numbers = map(group -> tryparse(UInt32, something(found[group], "0")), (1, 2, 3))
    any(isnothing, numbers) && return nothing
    label(part) = !isempty(part) && all(isdigit, part) ? something(tryparse(UInt64, part), part) : part
    labels(group) = found[group] === nothing ? () : map(label, (split(found[group], '.')...,))
    return VersionNumber(numbers..., labels(4), labels(5))
end

parse(::Type{VersionNumber}, text::AbstractString) =
    @something(tryparse(VersionNumber, text), throw(ArgumentError("invalid version string: $text")))
VersionNumber(text::AbstractString) = parse(VersionNumber, text)
VersionNumber(version::VersionNumber) = version
VersionNumber(parts::Tuple) = VersionNumber(parts...)

macro v_str(text)
    return VersionNumber(text)
end

function print(io::IO, version::VersionNumber)
    version == typemax(VersionNumber) && return print(io, '∞')
    print(io, version.major, '.', version.minor, '.', version.patch)
    isempty(version.prerelease) || print(io, '-', join(version.prerelease, '.'))
    isempty(version.build) || print(io, '+', join(version.build, '.'))
    return nothing
end

show(io::IO, version::VersionNumber) = print(io, "v\"", version, '"')
broadcastable(version::VersionNumber) = Ref(version)

function compare_labels(left::Tuple, right::Tuple)
    for position in 1:min(length(left), length(right))
        a, b = left[position], right[position]
        a === b || return typeof(a) === typeof(b) ? cmp(a, b) : a isa String ? 1 : -1
    end
    return cmp(length(left), length(right))
end

# A bare `-` is below every prerelease of its version, and a bare `+` above every build.
function isless(a::VersionNumber, b::VersionNumber)
    a.major == b.major || return a.major < b.major
    a.minor == b.minor || return a.minor < b.minor
    a.patch == b.patch || return a.patch < b.patch
    if a.prerelease !== b.prerelease
        (a.prerelease === ("",) || b.prerelease === ()) && return true
        (b.prerelease === ("",) || a.prerelease === ()) && return false
        return compare_labels(a.prerelease, b.prerelease) < 0
    end
    return a.build !== ("",) && (b.build === ("",) || compare_labels(a.build, b.build) < 0)
end

typemin(::Type{VersionNumber}) = VersionNumber(0, 0, 0, ("",))
typemax(::Type{VersionNumber}) = VersionNumber(typemax(UInt32), typemax(UInt32), typemax(UInt32), (), ("",))
thispatch(version::VersionNumber) = VersionNumber(version.major, version.minor, version.patch)
thisminor(version::VersionNumber) = VersionNumber(version.major, version.minor)
thismajor(version::VersionNumber) = VersionNumber(version.major)
nextpatch(v::VersionNumber) = v < thispatch(v) ? thispatch(v) : VersionNumber(v.major, v.minor, v.patch + 1)
nextminor(v::VersionNumber) = v < thisminor(v) ? thisminor(v) : VersionNumber(v.major, v.minor + 1)
nextmajor(v::VersionNumber) = v < thismajor(v) ? thismajor(v) : VersionNumber(v.major + 1)
