-- The workloads that suit LuaJIT. c/main.c describes the command line.
local ffi = require("ffi")

local function next_random(state) return state * 48271 % 2147483647 end

-- Each entry does the set-up and returns the function to time.
local workloads = {}

local function fib(n)
    if n < 2 then return n end
    return fib(n - 1) + fib(n - 2)
end

function workloads.fib()
    return function() return fib(32) end
end

function workloads.mandelbrot()
    local Cx
    Cx = ffi.metatype("struct { double re, im; }", {
        __add = function(a, b) return Cx(a.re + b.re, a.im + b.im) end,
        __mul = function(a, b) return Cx(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re) end,
    })
    local function escape_time(c)
        local z = c
        for step = 1, 100 do
            if z.re * z.re + z.im * z.im > 4 then return step end
            z = z * z + c
        end
        return 100
    end
    return function()
        local n, total = 400, 0
        for i = 1, n do
            for j = 1, n do total = total + escape_time(Cx(3 * i / n - 2, 2 * j / n - 1)) end
        end
        return total
    end
end

function workloads.axpy()
    return function()
        local n = 1000
        local x, y = ffi.new("double[?]", n), ffi.new("double[?]", n)
        for i = 0, n - 1 do x[i] = i + 1 end
        for _ = 1, 100000 do
            for i = 0, n - 1 do y[i] = y[i] + 0.5 * x[i] end
        end
        return y[n - 1]
    end
end

local function sift(a, root, last, before)
    while 2 * root <= last do
        local child = 2 * root
        if child < last and before(a[child], a[child + 1]) then child = child + 1 end
        if not before(a[root], a[child]) then return end
        a[root], a[child] = a[child], a[root]
        root = child
    end
end

function workloads.heapsort()
    local function less(a, b) return a < b end
    return function()
        local n, a, state = 100000, {}, 1
        for i = 1, n do
            state = next_random(state)
            a[i] = state
        end
        for root = n / 2, 1, -1 do sift(a, root, n, less) end
        for last = n, 2, -1 do
            a[1], a[last] = a[last], a[1]
            sift(a, 1, last - 1, less)
        end
        return a[n / 2]
    end
end

function workloads.trees()
    local function grow(depth)
        if depth == 0 then return {} end
        return { grow(depth - 1), grow(depth - 1) }
    end
    local function nodes(tree)
        if not tree then return 0 end
        return 1 + nodes(tree[1]) + nodes(tree[2])
    end
    return function()
        local total = 0
        for _ = 1, 200 do total = total + nodes(grow(12)) end
        return total
    end
end

function workloads.dict()
    return function()
        local counts, state, total = {}, 1, 0
        for _ = 1, 1000000 do
            state = next_random(state)
            local key = state % 20000
            counts[key] = (counts[key] or 0) + 1
        end
        for key, count in pairs(counts) do total = total + key * count * count end
        return total
    end
end

local function shapes_of(kinds)
    local classes, shapes, state = {}, {}, 1
    for k = 1, kinds do
        local factor = k + 0.5
        classes[k] = { __index = { area = function(self) return factor * self.size end } }
    end
    for i = 1, 1000 do
        state = next_random(state)
        shapes[i] = setmetatable({ size = i }, classes[1 + state % kinds])
    end
    return function()
        local total = 0
        for _ = 1, 2000 do
            for i = 1, #shapes do total = total + shapes[i]:area() end
        end
        return total
    end
end

function workloads.dispatch4() return shapes_of(4) end
function workloads.dispatch16() return shapes_of(16) end

local setup = workloads[arg[1]]
if not setup then os.exit(3) end
local work = setup()
io.stdout:setvbuf("line")
io.write(string.format("%.17g\n", work()))
for _ in io.lines() do
    local start = os.clock() -- processor time: Lua has no finer clock
    work()
    io.write(string.format("%.0f\n", (os.clock() - start) * 1e9))
end
