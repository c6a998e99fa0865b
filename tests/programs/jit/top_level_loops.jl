# A long loop at the top level moves to machine code, and keeps the top level's rules.
sum = 0
for i in 1:10_000
    global sum += i == 7_000 ? 0.5 : i
end
println(sum)

# Each statement runs in the newest world, even in the turn that makes it.
step() = 1
redefine(i) = i == 6_000 && @eval step() = 100
count = 0
for i in 1:6_002
    redefine(i)
    global count += step()
end
println(count)

# An exception takes the loop's variables to a handler outside it.
let reached = 0
    try
        for i in 1:3, j in 1:5_000
            reached += 1
            reached == 12_345 && error("stop")
        end
    catch e
        println(e.msg, " ", reached)
    end
end

let seen = 0, k = 0
    local late
    while (k += 1) < 9_000
        k == 8_000 && (late = (k, "set"))
        seen += @isdefined(late)
    end
    println(seen, " ", late)
end

# A global counts as constant only in a loop where nothing can assign it.
scale = 1
function double_scale(i)
    i == 4_000 && (global scale *= 2)
    i == 4_500 && throw(global scale = 10)
end
for tolerate in (false, true)
    global scale, count = 1, 0
    for i in 1:(tolerate ? 5_000 : 4_400)
        tolerate ? (try double_scale(i) catch end) : double_scale(i)
        global count += scale
    end
    println(count)
end

# A definition hands the frame back at any call, and an error from any call reaches the outer handler.
maybe_define(turn, at) = (turn == at && @eval marker() = $at; turn == -at && error("stop"); turn)
let low = 0, high = 0.5, name = "", pair = (1, 2.0, 3)
    try
        for turn in 1:9000
            low += maybe_define(turn, 3000)
            high += maybe_define(turn, 5500)
            isodd(turn) && (name = string(maybe_define(turn, 8001)))
            pair = (low, high, maybe_define(turn, -8999))
        end
    catch
    end
    println((low, high, name, pair, marker()))
end
