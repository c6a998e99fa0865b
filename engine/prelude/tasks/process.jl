# The program as a process: its arguments, and its wish to end.

export ARGS, exit, atexit

const ARGS = String[]

# The host's process is not ours to end. The computation ends, and the host learns the code.
struct ExitRequest <: Exception
    code::Int
end

exit(code::Integer = 0) = __abandon(ExitRequest(code))

# The newest hook and the older ones, as a pair; or nothing. The host decides whether to run them.
const EXIT_HOOKS = __new(RefValue{Any}, nothing)

atexit(hook::Function) = (EXIT_HOOKS[] = Pair{Any,Any}(hook, EXIT_HOOKS[]); nothing)

function run_exit_hooks(code::Integer = 0)
    while EXIT_HOOKS[] !== nothing
        hook, EXIT_HOOKS[] = EXIT_HOOKS[]
        try
            applicable(hook, Int32(code)) ? hook(Int32(code)) : hook()
        catch problem
            println(stderr, "error in an exit hook: ", sprint(showerror, problem))
        end
    end
end
