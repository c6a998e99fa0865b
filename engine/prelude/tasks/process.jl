# The program as a process: its arguments, and its wish to end.

export ARGS, exit

const ARGS = String[]

# The host's process is not ours to end. The computation ends, and the host learns the code.
struct ExitRequest <: Exception
    code::Int
end

exit(code::Integer = 0) = __abandon(ExitRequest(code))
