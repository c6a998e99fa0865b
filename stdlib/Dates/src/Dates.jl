# Dates and times in the proleptic Gregorian calendar, without time zones or leap seconds.
module Dates

import Base: +, -, *, /, ==, div, rem, mod, isless, convert, promote_rule, hash, show, print, zero
import Base: floor, ceil, round, trunc

export Period, DatePeriod, TimePeriod, Year, Quarter, Month, Week, Day, Hour, Minute, Second
export Millisecond, Microsecond, Nanosecond, canonicalize
export TimeType, Date, DateTime, Time, TimeZone, UTC, now, today
export year, quarter, month, week, day, hour, minute, second, millisecond, microsecond, nanosecond
export yearmonth, monthday, yearmonthday, dayofmonth, dayofweek, dayofyear, dayofquarter
export dayofweekofmonth, daysofweekinmonth, daysinmonth, daysinyear, isleapyear, quarterofyear
export dayname, dayabbr, monthname, monthabbr, tonext, toprev, tofirst, tolast
export firstdayofweek, lastdayofweek, firstdayofmonth, lastdayofmonth
export firstdayofquarter, lastdayofquarter, firstdayofyear, lastdayofyear
export unix2datetime, datetime2unix, rata2datetime, datetime2rata, julian2datetime, datetime2julian
export DateFormat, @dateformat_str, ISODateTimeFormat, ISODateFormat, ISOTimeFormat, RFC1123Format

abstract type AbstractTime end

Base.broadcastable(x::AbstractTime) = Ref(x)

include("periods.jl")
include("instants.jl")
include("calendar.jl")
include("text.jl")

end
