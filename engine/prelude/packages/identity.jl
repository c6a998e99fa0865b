# What tells one package from another: its name and its UUID.

struct UUID
    value::UInt128
end

const UUID_FORM = r"^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}\z"a

function tryparse(::Type{UUID}, text::AbstractString)
    occursin(UUID_FORM, text) || return nothing
    value = UInt128(0)
    for byte in codeunits(String(text))
        byte == 0x2d || (value = value << 4 | ((byte & 0x0f) + (byte > 0x39 ? 0x09 : 0x00)))
    end
    return UUID(value)
end

parse(::Type{UUID}, text::AbstractString) =
    @something(tryparse(UUID, text), throw(ArgumentError("Malformed UUID string: $(repr(text))")))
UUID(text::AbstractString) = parse(UUID, text)
UUID(uuid::UUID) = uuid
UInt128(uuid::UUID) = uuid.value
isless(left::UUID, right::UUID) = left.value < right.value
broadcastable(uuid::UUID) = Ref(uuid)
show(io::IO, uuid::UUID) = print(io, "UUID(\"", uuid, "\")")

function print(io::IO, uuid::UUID)
    text = hexadecimal(uuid.value, 32)
    join(io, (text[part] for part in (1:8, 9:12, 13:16, 17:20, 21:32)), '-')
end

struct PkgId
    uuid::Union{Nothing,UUID}
    name::String
end

PkgId(name::AbstractString) = PkgId(nothing, name)
show(io::IO, id::PkgId) = print(io, id.name, " [", something(id.uuid, "top-level"), ']')
