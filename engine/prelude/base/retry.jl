# Calling again what has failed, after a growing delay.

export retry, ExponentialBackOff

struct ExponentialBackOff
    n::Int
    first_delay::Float64
    max_delay::Float64
    factor::Float64
    jitter::Float64
end

function ExponentialBackOff(; n = 1, first_delay = 0.05, max_delay = 10.0, factor = 5.0,
                            jitter = 0.1)
    all(>=(0), (n, first_delay, max_delay, factor, jitter)) ||
        error("all inputs must be non-negative")
    return ExponentialBackOff(n, first_delay, max_delay, factor, jitter)
end

length(delays::ExponentialBackOff) = delays.n
eltype(::Type{ExponentialBackOff}) = Float64

function iterate(delays::ExponentialBackOff, (left, uncapped) = (delays.n, delays.first_delay))
    left < 1 && return nothing
    delay = min(uncapped, delays.max_delay)
    return (delay, (left - 1, delay * delays.factor * (1 + delays.jitter * (2 * rand() - 1))))
end

# `check` gives whether to go on, alone or after a new state for `delays`.
function retry(f; delays = ExponentialBackOff(), check = nothing)
    return function (arguments...; options...)
        next = iterate(delays)
        while next !== nothing
            delay, state = next
            try
                return f(arguments...; options...)
            catch exception
                verdict = check === nothing || check(state, exception)
                verdict isa Tuple && ((state, verdict) = verdict)
                verdict || rethrow()
            end
            sleep(delay)
            next = iterate(delays, state)
        end
        return f(arguments...; options...)
    end
end
