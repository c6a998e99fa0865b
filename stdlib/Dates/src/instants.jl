# Dates, times of day and both together: making, reading, comparing, adding to and rounding them.

abstract type Instant <: AbstractTime end
abstract type TimeType <: AbstractTime end
abstract type AbstractDateTime <: TimeType end
abstract type TimeZone end

struct UTC <: TimeZone end

# Day 1 is the first of January of the year 1.
struct UTInstant{P<:Period} <: Instant
    periods::P
end

UTD(count::Integer) = UTInstant(Day(count))
UTM(count::Integer) = UTInstant(Millisecond(count))

struct Date <: TimeType
    instant::UTInstant{Day}
    Date(instant::UTInstant{Day}) = new(instant)
end

struct DateTime <: AbstractDateTime
    instant::UTInstant{Millisecond}
    DateTime(instant::UTInstant{Millisecond}) = new(instant)
end

struct Time <: TimeType
    instant::Nanosecond
    Time(instant::Nanosecond) = new(mod(instant, Nanosecond(unit_size(Day))))
end

const Dated = Union{Date,DateTime}
const Timed = Union{Time,DateTime}
const DAY_MILLISECONDS = 86_400_000

value(x::Dated) = value(x.instant.periods)
value(x::Time) = value(x.instant)

isleapyear(y::Integer) = y % 4 == 0 && (y % 100 != 0 || y % 400 == 0)
daysinyear(y::Integer) = 365 + isleapyear(y)
daysinmonth(y::Integer, m::Integer) = m == 2 ? 28 + isleapyear(y) : m in (4, 6, 9, 11) ? 30 : 31
days_before_year(y) = 365 * (y - 1) + fld(y - 1, 4) - fld(y - 1, 100) + fld(y - 1, 400)
days_before_month(y, m) = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)[m] + (m > 2 && isleapyear(y))
totaldays(y, m, d) = days_before_year(y) + days_before_month(y, m) + d

# Each estimate is right, or one too small.
function yearmonthday(count::Integer)
    y = Int64(fld(widemul(count - 2, 400), 146_097)) + 1
    y += count > days_before_year(y + 1)
    within = count - days_before_year(y)
    m = cld(within, 31)
    m += m < 12 && within > days_before_month(y, m + 1)
    return (y, m, within - days_before_month(y, m))
end

in_range(part::String, count, first, last) =
    first <= count <= last ? Int64(count) : throw(ArgumentError("$part: $count out of range ($first:$last)"))

function Date(y::Real, m::Real = 1, d::Real = 1)
    year, month = Int64(y), in_range("Month", m, 1, 12)
    return Date(UTD(totaldays(year, month, in_range("Day", d, 1, daysinmonth(year, month)))))
end

function Time(h::Real, mi::Real = 0, s::Real = 0, ms::Real = 0, us::Real = 0, ns::Real = 0)
    seconds = (in_range("Hour", h, 0, 23) * 60 + in_range("Minute", mi, 0, 59)) * 60 + in_range("Second", s, 0, 59)
    micro = (seconds * 1000 + in_range("Millisecond", ms, 0, 999)) * 1000 + in_range("Microsecond", us, 0, 999)
    return Time(Nanosecond(micro * 1000 + in_range("Nanosecond", ns, 0, 999)))
end

DateTime(y::Real, m::Real = 1, d::Real = 1, h::Real = 0, mi::Real = 0, s::Real = 0, ms::Real = 0) =
    (h, mi, s, ms) == (24, 0, 0, 0) ? DateTime(Date(y, m, d) + Day(1)) : DateTime(Date(y, m, d), Time(h, mi, s, ms))
DateTime(date::Date, time::Time) =
    DateTime(UTM(value(date) * DAY_MILLISECONDS + exact_quotient(DateTime, value(time), 10^6)))

function counts_among(given::Tuple, kinds::Tuple, defaults::Tuple)
    all(p -> typeof(p) in kinds, given) || throw(ArgumentError("expected periods among $(join(map(nameof, kinds), ", "))"))
    return map((P, default) -> foldl((count, p) -> p isa P ? value(p) : count, given; init = default), kinds, defaults)
end

Date(p::Period, more::Period...) = Date(counts_among((p, more...), (Year, Month, Day), (1, 1, 1))...)
Time(p::Period, more::Period...) = Time(counts_among((p, more...), PERIODS[6:end], (0, 0, 0, 0, 0, 0))...)
DateTime(p::Period, more::Period...) = DateTime(
    counts_among((p, more...), (Year, Month, Day, Hour, Minute, Second, Millisecond), (1, 1, 1, 0, 0, 0, 0))...)

Date(x::Dated) = Date(UTD(days(x)))
DateTime(x::Dated) = x isa Date ? DateTime(UTM(value(x) * DAY_MILLISECONDS)) : x
Time(x::Timed) = x isa Time ? x : Time(Nanosecond(mod(value(x), DAY_MILLISECONDS) * 10^6))
convert(::Type{Date}, x::DateTime) = Date(x)
convert(::Type{DateTime}, x::Date) = DateTime(x)
convert(::Type{Time}, x::DateTime) = Time(x)
promote_rule(::Type{Date}, ::Type{DateTime}) = DateTime

# Parts

days(x::Date) = value(x)
days(x::DateTime) = fld(value(x), DAY_MILLISECONDS)
yearmonthday(x::Dated) = yearmonthday(days(x))
yearmonth(x::Dated) = yearmonthday(x)[1:2]
monthday(x::Dated) = yearmonthday(x)[2:3]
year(x::Dated) = yearmonthday(x)[1]
month(x::Dated) = yearmonthday(x)[2]
day(x::Dated) = yearmonthday(x)[3]
quarter(x::Dated) = cld(month(x), 3)
week(x::Dated) = cld(dayofyear(x + Day(4 - dayofweek(x))), 7) # in the year of its Thursday
hour(x::Timed) = value(Time(x)) ÷ unit_size(Hour)
minute(x::Timed) = value(Time(x)) ÷ unit_size(Minute) % 60
second(x::Timed) = value(Time(x)) ÷ 10^9 % 60
millisecond(x::Timed) = value(Time(x)) ÷ 10^6 % 1000
microsecond(x::Time) = value(x) ÷ 1000 % 1000
nanosecond(x::Time) = value(x) % 1000

const PART_READERS = (year, quarter, month, week, day, hour, minute, second, millisecond, microsecond, nanosecond)

(::Type{P})(x::TimeType) where {P<:Period} = P(PART_READERS[findfirst(==(P), PERIODS)](x))

# Order and arithmetic

==(x::Dated, y::Dated) = ==(map(value, promote(x, y))...)
isless(x::Dated, y::Dated) = isless(map(value, promote(x, y))...)
isless(x::Time, y::Time) = value(x) < value(y)
hash(x::Dated, seed::UInt) = hash(value(DateTime(x)), seed)
Base.isfinite(::Union{T,Type{T}}) where {T<:TimeType} = true
Base.eps(::Union{T,Type{T}}) where {T<:TimeType} = T === Date ? Day(1) : T === Time ? Nanosecond(1) : Millisecond(1)
zero(::Union{T,Type{T}}) where {T<:TimeType} = zero(eps(T))
Base.typemin(::Type{Date}) = Date(-252522163911150, 1, 1)
Base.typemax(::Type{Date}) = Date(252522163911149, 12, 31)
Base.typemin(::Type{DateTime}) = DateTime(-146138511, 1, 1)
Base.typemax(::Type{DateTime}) = DateTime(146138512, 12, 31, 23, 59, 59)
Base.typemin(::Type{Time}) = Time(0)
Base.typemax(::Type{Time}) = Time(Nanosecond(-1))

-(x::Dated, y::Dated) = -(map(each -> each.instant.periods, promote(x, y))...)
-(x::Time, y::Time) = x.instant - y.instant
+(x::Date, p::Union{Week,Day}) = Date(UTD(value(x) + days(p)))
+(x::DateTime, p::FixedPeriod) = DateTime(UTM(value(x) + toms(p)))
+(x::Time, p::TimePeriod) = Time(Nanosecond(mod(value(x) + extent(p), unit_size(Day))))
+(x::DateTime, p::OtherPeriod) = DateTime(Date(x) + p, Time(x))
+(x::TimeType, p::CompoundPeriod) = foldl(+, p.periods; init = x)
+(x::TimeType, p::Period, q::Period, more::Period...) = x + CompoundPeriod(p, q, more...)
+(p::AnyPeriod, x::TimeType) = x + p
-(x::TimeType, p::AnyPeriod) = x + -p
+(date::Date, time::Time) = DateTime(date, time)
+(time::Time, date::Date) = DateTime(date, time)

months_of(x::Dated) = 12 * year(x) + month(x) - 1

function +(x::Date, p::OtherPeriod)
    y, m = fldmod(months_of(x) + Int64(extent(p)), 12)
    return Date(y, m + 1, min(day(x), daysinmonth(y, m + 1)))
end

# Rounding counts from the year 0, and weeks from its first Monday.

floor(x::T, p::OtherPeriod) where {T<:Dated} = T(0) + Month(months_of(x) - mod(months_of(x), Int64(extent(check_precision(p)))))
floor(x::T, p::FixedPeriod) where {T<:Dated} = (origin = T(0, 1, p isa Week ? 3 : 1); origin + floor(x - origin, p))
floor(x::Time, p::TimePeriod) = Time(0) + floor(x.instant, p)
ceil(x::TimeType, p::Period) = (below = floor(x, p); below == x ? below : below + p)

const Roundable = Union{TimeType,FixedPeriod}

function round(x::Roundable, p::Period, mode::RoundingMode = RoundNearestTiesUp)
    mode in (RoundNearestTiesUp, RoundDown, RoundUp) || throw(DomainError(mode))
    below, above = floor(x, p), ceil(x, p)
    is_nearer_below = x isa Time ? 2 * extent(x - below) < extent(p) : x - below < above - x
    return mode === RoundDown || (mode !== RoundUp && is_nearer_below) ? below : above
end

floor(x::Roundable, ::Type{P}) where {P<:Period} = floor(x, P(1))
ceil(x::Roundable, ::Type{P}) where {P<:Period} = ceil(x, P(1))
round(x::Roundable, ::Type{P}, mode::RoundingMode = RoundNearestTiesUp) where {P<:Period} = round(x, P(1), mode)
trunc(x::TimeType, ::Type{P}) where {P<:Period} = floor(x, P(1))

# Ranges. Each element is reckoned from the first, so that the 31st of a month comes back.

function step_count(start::TimeType, step::Period, stop::TimeType)
    step isa FixedPeriod && return Int64(fld(extent(stop - start), extent(step)))
    count = Int64(fld(months_of(stop) - months_of(start), extent(step)))
    return count - (value(step) > 0 ? start + count * step > stop : start + count * step < stop)
end

function Base.steprange_last(start::TimeType, step, stop)
    iszero(step) && throw(ArgumentError("step cannot be zero"))
    count = step_count(start, step, stop)
    return start + (count < 0 ? -sign(step) * eps(start) : count * step)
end

Base.:(:)(start::T, step::Period, stop::T) where {T<:TimeType} = StepRange{T,typeof(step)}(start, step, stop)
Base.length(r::StepRange{<:TimeType}) = max(step_count(r.start, r.step, r.stop) + 1, 0)
Base.isempty(r::StepRange{<:TimeType}) = length(r) == 0
Base.iterate(r::StepRange{<:TimeType}, (done, total) = (0, length(r))) =
    done < total ? (r.start + done * r.step, (done + 1, total)) : nothing
Base.in(x::T, r::StepRange{T}) where {T<:TimeType} =
    (count = step_count(r.start, r.step, x); 0 <= count < length(r) && r.start + count * r.step == x)

# Clocks, and other ways of counting days

const UNIX_EPOCH = DateTime(1970)
const JULIAN_EPOCH = DateTime(-4713, 11, 24, 12)

unix2datetime(seconds::Real) = UNIX_EPOCH + Millisecond(trunc(Int64, 1000 * seconds))
datetime2unix(x::DateTime) = value(x - UNIX_EPOCH) / 1000
julian2datetime(count::Real) = JULIAN_EPOCH + Millisecond(round(Int64, DAY_MILLISECONDS * count))
datetime2julian(x::DateTime) = value(x - JULIAN_EPOCH) / DAY_MILLISECONDS
rata2datetime(count::Integer) = DateTime(Date(UTD(count)))
datetime2rata(x::Dated) = days(x)
epochdays2date(count::Integer) = Date(0) + Day(count)
date2epochdays(x::Date) = value(x - Date(0))
epochms2datetime(count::Integer) = DateTime(0) + Millisecond(count)
datetime2epochms(x::DateTime) = value(x - DateTime(0))
now(::Type{UTC}) = unix2datetime(time())
now() = now(UTC) + Second(Base.local_time_offset())
today() = Date(now())
