# The standard package Dates: the calendar, periods, rounding, ranges and formats.
using Dates

failure(f) = try f() catch e; nameof(typeof(e)) end

# Each day follows the one before, over leap years, centuries and the year 0.
function counts_days(first_year, last_year)
    date = Date(first_year)
    for y in first_year:last_year, m in 1:12, d in 1:daysinmonth(y, m)
        yearmonthday(date) == (y, m, d) && date == Date(y, m, d) || return date
        date += Day(1)
    end
    return true
end

println([counts_days(y - 1, y + 1) for y in (-400, 0, 1900, 2000, 2024)])
println(Date(2024, 1, 31) + Month(1), " ", Date(2024, 2, 29) + Year(1), " ", Date(1990, 3, 1) - Date(1990), " ", Date(-5, 2, 3))
println(dayname(Date(1969, 7, 20)), " ", week(Date(2021, 1, 3)), " ", dayofyear(Date(2024, 12, 31)), " ", lastdayofmonth(Date(1900, 2, 3)))
println(tonext(Date(2024, 5, 1), Sunday), " ", tolast(Date(2024, 5, 1), Monday), " ", firstdayofweek(Date(2024, 5, 1)))
moment = DateTime(2001, 9, 9, 1, 46, 40, 50)
println(moment, " ", datetime2unix(moment), " ", unix2datetime(0), " ", Time(moment), " ", Hour(moment), " ", repr(Date(moment)))
println(Time(23, 30) + Hour(1), " ", moment > Date(2001, 9, 9), " ", hash(Date(2000)) == hash(DateTime(2000)))
println(floor(moment, Minute(15)), " ", ceil(moment, Month), " ", round(moment, Hour), " ", round(Second(90), Minute))

println(Hour(1) == Minute(60), " ", Day(1) / Hour(6), " ", 2 * Week(1), " ", Minute(Hour(2)), " ", Hour(5) % Hour(2), " ", Hour(7) ÷ Hour(2))
println(Day(1) + Hour(2) - Minute(3), "; ", canonicalize(Second(90061)), "; ", canonicalize(Month(14)), "; ", Day(1) - Day(1) + Hour(0))
println(map(failure, (() -> Hour(Minute(90)), () -> Day(Month(1)), () -> Month(1) < Day(40), () -> Date(2023, 2, 29), () -> Date(2020) + Hour(1))))

months = Date(2024, 1, 31):Month(1):Date(2024, 5, 30)
println(join(months, " "), " ", length(months), " ", Date(2024, 3, 31) in months, " ", length(Date(2024):Day(-7):Date(2023, 12)))

println(Dates.format(moment, "E, d U yyyy \\a\\t I:MM p"), "; ", Dates.format(moment, RFC1123Format), "; ", Dates.format(moment, "yymmdd"))
println(Date("2024-02-29"), " ", DateTime("2024-02-29T13:05"), " ", Date("3 mar 1999", "d u y"), " ", Date("20240229", "yyyymmdd"), " ", Time("12:05 AM", "II:MM p"))
println(tryparse(Date, "2024-13-01"), " ", failure(() -> Date("soon")), " ", abs(now() - now(UTC)) < Day(1))
