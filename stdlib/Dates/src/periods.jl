# Lengths of time. Years, quarters and months have no fixed length, and convert only to each other.

abstract type Period <: AbstractTime end
abstract type DatePeriod <: Period end
abstract type TimePeriod <: Period end

# Each with its size: in months for the first three, and then in nanoseconds.
for (P, Kind, size) in ((:Year, DatePeriod, 12), (:Quarter, DatePeriod, 3), (:Month, DatePeriod, 1),
                        (:Week, DatePeriod, 604_800 * 10^9), (:Day, DatePeriod, 86_400 * 10^9),
                        (:Hour, TimePeriod, 3_600 * 10^9), (:Minute, TimePeriod, 60 * 10^9),
                        (:Second, TimePeriod, 10^9), (:Millisecond, TimePeriod, 10^6),
                        (:Microsecond, TimePeriod, 10^3), (:Nanosecond, TimePeriod, 1))
    @eval struct $P <: $Kind
        value::Int64
        $P(count::Number) = new(count)
    end
    @eval unit_size(::Type{$P}) = $size
end

const OtherPeriod = Union{Year,Quarter,Month}
const FixedPeriod = Union{Week,Day,Hour,Minute,Second,Millisecond,Microsecond,Nanosecond}
const PERIODS = (Year, Quarter, Month, Week, Day, Hour, Minute, Second, Millisecond, Microsecond, Nanosecond)

value(p::Period) = p.value
(::Type{P})(p::Period) where {P<:Period} = convert(P, p)::P
(::Type{P})(text::AbstractString) where {P<:Period} = P(parse(Int64, text))

function rescale(::Type{P}, p::Q) where {P,Q}
    unit_size(Q) >= unit_size(P) || return P(exact_quotient(P, value(p), unit_size(P) ÷ unit_size(Q)))
    count, overflows = Base.mul_with_overflow(value(p), unit_size(Q) ÷ unit_size(P))
    return overflows ? throw(InexactError(:convert, P, p)) : P(count)
end

exact_quotient(P, count, divisor) = count % divisor == 0 ? count ÷ divisor : throw(InexactError(:convert, P, count / divisor))
convert(::Type{P}, p::FixedPeriod) where {P<:FixedPeriod} = p isa P ? p : rescale(P, p)
convert(::Type{P}, p::OtherPeriod) where {P<:OtherPeriod} = p isa P ? p : rescale(P, p)
promote_rule(::Type{P}, ::Type{Q}) where {P<:FixedPeriod,Q<:FixedPeriod} = finer(P, Q)
promote_rule(::Type{P}, ::Type{Q}) where {P<:OtherPeriod,Q<:OtherPeriod} = finer(P, Q)
finer(::Type{P}, ::Type{Q}) where {P,Q} =
    !isconcretetype(P) || !isconcretetype(Q) ? Union{} : unit_size(P) < unit_size(Q) ? P : Q

# The exact length, in months or in nanoseconds.
extent(p::Period) = widemul(value(p), unit_size(typeof(p)))
are_alike(p::Period, q::Period) = (p isa FixedPeriod) == (q isa FixedPeriod)
tons(p::FixedPeriod) = value(p) * unit_size(typeof(p))
toms(p::FixedPeriod) = Int64(div(extent(p), 10^6))
toms(p::OtherPeriod) = value(p) * unit_size(typeof(p)) * 2_629_746_000.0
days(p::FixedPeriod) = Int64(div(extent(p), unit_size(Day)))
days(p::OtherPeriod) = toms(p) / 86_400_000

==(p::Period, q::Period) = are_alike(p, q) ? extent(p) == extent(q) : iszero(p) && iszero(q)
isless(p::Period, q::Period) = are_alike(p, q) ? extent(p) < extent(q) : throw(MethodError(isless, (p, q)))
hash(p::Period, seed::UInt) = hash(extent(p), iszero(p) || p isa FixedPeriod ? seed : ~seed)
zero(::Union{P,Type{P}}) where {P<:Period} = P(0)
Base.one(::Union{P,Type{P}}) where {P<:Period} = 1
Base.iszero(p::Period) = value(p) == 0
Base.isfinite(::Union{P,Type{P}}) where {P<:Period} = true
Base.typemin(::Type{P}) where {P<:Period} = P(typemin(Int64))
Base.typemax(::Type{P}) where {P<:Period} = P(typemax(Int64))
Base.abs(p::P) where {P<:Period} = P(abs(value(p)))
Base.sign(p::Period) = sign(value(p))
Base.signbit(p::Period) = signbit(value(p))

+(p::Period) = p
-(p::P) where {P<:Period} = P(-value(p))
+(p::P, q::P) where {P<:Period} = P(value(p) + value(q))
-(p::P, q::P) where {P<:Period} = P(value(p) - value(q))
*(p::P, factor::Real) where {P<:Period} = P(value(p) * factor)
*(factor::Real, p::Period) = p * factor
*(p::Period, array::AbstractArray) = p .* array
*(array::AbstractArray, p::Period) = array .* p
/(p::P, divisor::Real) where {P<:Period} = P(value(p) / divisor)
/(p::Period, q::Period) = /(map(value, promote(p, q))...)
div(p::P, divisor::Real, mode::RoundingMode) where {P<:Period} = P(div(value(p), Int64(divisor), mode))
div(p::Period, q::Period, mode::RoundingMode) = div(map(value, promote(p, q))..., mode)

for f in (:rem, :mod, :gcd, :lcm)
    @eval Base.$f(p::Period, q::Period) = ((a, b) = promote(p, q); typeof(a)($f(value(a), value(b))))
end

# Rounding

check_precision(p::Period) = value(p) >= 1 ? p : throw(DomainError(p))
floor(p::FixedPeriod, precision::P) where {P<:FixedPeriod} =
    P(fld(extent(p), extent(check_precision(precision))) * value(precision))
ceil(p::FixedPeriod, precision::FixedPeriod) = (below = floor(p, precision); below == p ? below : below + precision)

# Sums of periods of several kinds

struct CompoundPeriod <: AbstractTime
    periods::Vector{Period} # from the coarsest, with each kind once and none that is zero

    function CompoundPeriod(parts::AbstractVector{<:Period})
        totals = Period[P(sum(part -> part isa P ? value(part) : 0, parts; init = 0)) for P in PERIODS]
        return new(filter!(!iszero, totals))
    end
end

const AnyPeriod = Union{Period,CompoundPeriod}

CompoundPeriod(parts::Period...) = CompoundPeriod(Period[parts...])
convert(::Type{CompoundPeriod}, p::Period) = CompoundPeriod(p)
periods(p::Period) = Period[p]
periods(p::CompoundPeriod) = p.periods
extent(p::CompoundPeriod, Kind) = sum(part -> part isa Kind ? extent(part) : Int128(0), p.periods; init = Int128(0))
extents(p::CompoundPeriod) = (extent(p, OtherPeriod), extent(p, FixedPeriod))
extents(p::Period) = extents(CompoundPeriod(p))
tons(p::CompoundPeriod) = sum(tons, p.periods; init = 0)
toms(p::CompoundPeriod) = sum(toms, p.periods; init = 0.0)

convert(::Type{P}, p::CompoundPeriod) where {P<:Period} =
    isconcretetype(P) ? sum(P, p.periods; init = zero(P)) : throw(MethodError(convert, (P, p)))

+(p::CompoundPeriod) = p
-(p::CompoundPeriod) = CompoundPeriod(Period[-part for part in p.periods])
+(p::AnyPeriod, q::AnyPeriod) = CompoundPeriod(vcat(periods(p), periods(q)))
-(p::AnyPeriod, q::AnyPeriod) = p + -q
==(p::AnyPeriod, q::AnyPeriod) = extents(p) == extents(q)
zero(::Union{CompoundPeriod,Type{CompoundPeriod}}) = CompoundPeriod()

function hash(p::CompoundPeriod, seed::UInt)
    months, nanoseconds = extents(p)
    return months == 0 ? hash(nanoseconds, seed) : hash(months + nanoseconds, ~seed)
end

function isless(p::AnyPeriod, q::AnyPeriod)
    mean_length((months, nanoseconds)) = months * 2_629_746 * 10^9 + nanoseconds
    return mean_length(extents(p)) < mean_length(extents(q))
end

function canonicalize(p::AnyPeriod)
    parts = Period[]
    for (left, kinds) in zip(extents(p), (PERIODS[1:3], PERIODS[4:end])), P in kinds
        P === Quarter && continue
        push!(parts, P(div(left - sum(part -> part isa Union{kinds...} ? extent(part) : 0, parts; init = 0), unit_size(P))))
    end
    return CompoundPeriod(parts)
end

print(io::IO, p::Period) = print(io, value(p), ' ', lowercase(string(nameof(typeof(p)))), abs(value(p)) == 1 ? "" : "s")
show(io::IO, p::Period) = get(io, :compact, false) === true && get(io, :typeinfo, Any) === Any ? print(io, p) : print(io, typeof(p), '(', value(p), ')')
show(io::IO, ::MIME"text/plain", p::Period) = print(io, p)
show(io::IO, p::CompoundPeriod) = isempty(p.periods) ? print(io, "empty period") : join(io, p.periods, ", ")

Base.gcd(p::P, q::P) where {P<:Period} = P(gcd(value(p), value(q)))
Base.lcm(p::P, q::P) where {P<:Period} = P(lcm(value(p), value(q)))

function Base.gcdx(p::P, q::P) where {P<:Period}
    divisor, u, v = gcdx(value(p), value(q))
    return (P(divisor), u, v)
end
