# `@task`, `@async` and `@sync`.

export @task, @async, @sync

# The variable in which a `@sync` gathers the tasks that are started within its text.
const sync_varname = Symbol("#sync")

# In a task's expression, `$x` is the value that `x` has when the task is made.
function capture_early(@nospecialize(code), bindings::Vector{Any})
    code isa Expr && code.head !== :quote || return code
    isexpr(code, :macrocall) && code.args[1] === Symbol("@eval") && return code
    code.head === :$ || return map_arguments(part -> capture_early(part, bindings), code)
    name = gensym()
    push!(bindings, Expr(:(=), name, code.args[1]))
    return name
end

function task_expression(@nospecialize(code))
    bindings = Expr(:block)
    body = Expr(:->, Expr(:tuple), capture_early(code, bindings.args))
    return :(Task($(esc(Expr(:let, bindings, body)))))
end

# Makes a task, tells the `@sync` around it if there is one, and hands the task to `start`.
function started_task_expression(@nospecialize(code), @nospecialize(start))
    return quote
        local task = $(task_expression(code))
        $(Expr(:isdefined, esc(sync_varname))) && add_to_sync($(esc(sync_varname)), task)
        $start(task)
    end
end

macro task(code)
    return task_expression(code)
end

macro async(code)
    return started_task_expression(code, schedule)
end

macro sync(code)
    return quote
        let $(esc(sync_varname)) = Any[]
            local value = $(esc(code))
            wait_for_tasks($(esc(sync_varname)))
            value
        end
    end
end
