# Makes the identifiers of RFC 4122: from the time, from random bits, or from a name.
module UUIDs

import Base: UUID
import Random

export UUID, uuid1, uuid4, uuid5, uuid_version

const namespace_dns = UUID(0x6ba7b8109dad11d180b400c04fd430c8)
const namespace_url = UUID(0x6ba7b8119dad11d180b400c04fd430c8)
const namespace_oid = UUID(0x6ba7b8129dad11d180b400c04fd430c8)
const namespace_x500 = UUID(0x6ba7b8149dad11d180b400c04fd430c8)

uuid_version(uuid::UUID) = Int(uuid.value >> 76 & 0xf)

# Four bits hold the version, and two the variant.
stamped(bits::UInt128, version::Int) =
    UUID(bits & ~(UInt128(0xf) << 76 | UInt128(3) << 62) | UInt128(version) << 76 | UInt128(2) << 62)

# A generator of its own, so that seeding the shared one does not repeat identifiers.
uuid4(rng::Random.AbstractRNG = Random.Xoshiro()) = stamped(rand(rng, UInt128), 4)

function uuid1(rng::Random.AbstractRNG = Random.Xoshiro())
    ticks = round(UInt128, time() * 1e7) + 0x01b21dd213814000 # of 100 ns, since 1582
    clock = (ticks & 0xffffffff) << 96 | (ticks >> 32 & 0xffff) << 80 | (ticks >> 48) << 64
    return stamped(clock | rand(rng, UInt64) | UInt128(1) << 40, 1)
end

# The first four words of the SHA-1 digest, as FIPS 180 has it.
function leading_digest(message::Vector{UInt8})
    padded = IOBuffer()
    write(padded, message, 0x80, zeros(UInt8, mod(55 - length(message), 64)), hton(UInt64(8 * length(message))))
    seekstart(padded)
    state = (0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0)
    while !eof(padded)
        words = UInt32[ntoh(read(padded, UInt32)) for _ in 1:16]
        a, b, c, d, e = state
        for t in 1:80
            t > 16 && push!(words, bitrotate(words[t-3] ⊻ words[t-8] ⊻ words[t-14] ⊻ words[t-16], 1))
            mixed = t <= 20 ? b & c | ~b & d : 40 < t <= 60 ? b & c | b & d | c & d : b ⊻ c ⊻ d
            constant = (0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6)[cld(t, 20)]
            a, b, c, d, e = bitrotate(a, 5) + mixed + e + constant + words[t], a, bitrotate(b, 30), c, d
        end
        state = map(+, state, (a, b, c, d, e))
    end
    return foldl((bits, word) -> bits << 32 | word, state[1:4]; init = UInt128(0))
end

function uuid5(namespace::UUID, name::AbstractString)
    message = IOBuffer()
    write(message, hton(namespace.value), name)
    return stamped(leading_digest(take!(message)), 5)
end

end
