# The names of days and months, a date's place in its week, month and year, and nearby dates.

const DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
const MONTH_NAMES = ("January", "February", "March", "April", "May", "June", "July", "August",
                     "September", "October", "November", "December")

for list in (DAY_NAMES, MONTH_NAMES), number in 1:length(list), name in (list[number], list[number][1:3])
    @eval const $(Symbol(name)) = $number
    @eval export $(Symbol(name))
end

dayname(number::Integer) = DAY_NAMES[number]
dayname(x::Dated) = dayname(dayofweek(x))
monthname(number::Integer) = MONTH_NAMES[number]
monthname(x::Dated) = monthname(month(x))
dayabbr(x) = dayname(x)[1:3]
monthabbr(x) = monthname(x)[1:3]

dayofmonth(x::Dated) = day(x)
dayofweek(x::Dated) = mod1(days(x), 7)
dayofyear(x::Dated) = days(x) - days_before_year(year(x))
dayofquarter(x::Dated) = days(x) - days(firstdayofquarter(x)) + 1
dayofweekofmonth(x::Dated) = cld(day(x), 7)
daysofweekinmonth(x::Dated) = dayofweekofmonth(x) + (daysinmonth(x) - day(x)) ÷ 7
quarterofyear(x::Dated) = quarter(x)
isleapyear(x::Dated) = isleapyear(year(x))
daysinyear(x::Dated) = daysinyear(year(x))
daysinmonth(x::Dated) = daysinmonth(year(x), month(x))

firstdayofweek(x::Dated) = floor(x, Week)
firstdayofmonth(x::Dated) = floor(x, Month)
firstdayofquarter(x::Dated) = floor(x, Quarter)
firstdayofyear(x::Dated) = floor(x, Year)
lastdayofweek(x::Dated) = firstdayofweek(x) + Day(6)
lastdayofmonth(x::Dated) = firstdayofmonth(x) + Month(1) - Day(1)
lastdayofquarter(x::Dated) = firstdayofquarter(x) + Quarter(1) - Day(1)
lastdayofyear(x::Dated) = firstdayofyear(x) + Year(1) - Day(1)

function tonext(test::Function, x::TimeType; step::Period = Day(1), limit::Int = 10_000, same::Bool = false)
    for count in !same:limit
        test(x + count * step) && return x + count * step
    end
    throw(ArgumentError("Adjustment limit reached: $limit iterations"))
end

toprev(test::Function, x::TimeType; step::Period = Day(-1), options...) = tonext(test, x; step, options...)
tonext(x::TimeType, weekday::Int; same::Bool = false) = tonext(each -> dayofweek(each) == weekday, x; same)
toprev(x::TimeType, weekday::Int; same::Bool = false) = toprev(each -> dayofweek(each) == weekday, x; same)
tofirst(x::TimeType, weekday::Int; of::Type = Month) = tonext(floor(x, of), weekday; same = true)
tolast(x::TimeType, weekday::Int; of::Type = Month) = toprev(floor(x, of) + of(1), weekday)
