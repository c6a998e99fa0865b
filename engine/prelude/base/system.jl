# Clocks and the collector.

export time, time_ns, GC, Sys, precompile

public Sys: WORD_SIZE
public GC: collect_garbage as gc

const WORD_SIZE = 64

time() = __time()::Float64
time_ns() = __time_ns()::UInt64
collect_garbage(is_full::Bool = true) = (enable_collector(true) ? __collect() : enable_collector(false); run_due_finalizers())

precompile(signature::Type) = __precompile(signature)::Bool
precompile(f, types::Tuple) = precompile(Tuple{Typeof(f),types...})
precompile(f, types::Type{<:Tuple}) = precompile(f, fieldtypes(types))
