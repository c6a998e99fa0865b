# Finalizers, weak references, and the switches of the collector.
#
# A collection only makes finalizers due. They run where any code may: in `GC.gc`, in `finalizer`,
# and between top-level statements; but not while the task holds a lock.

export finalizer, finalize, WeakRef

public GC: enable_collector as enable, enable_finalizers, safepoint

function finalizer(@nospecialize(f), @nospecialize(object))
    ismutable(object) || error("objects of type ", typeof(object), " cannot be finalized")
    __finalizer_add(f, object)::Bool && run_due_finalizers()
    return object
end

# Runs the finalizer that a native has taken, if any.
function run_finalizer(@nospecialize(taken))
    taken isa Memory{Any} || return false
    f, object = __memory_load(taken, 0), __memory_load(taken, 1)
    task = current_task()
    task.finalizer_holds += 1
    try
        f isa Ptr ? ccall(f, Cvoid, (Ptr{Cvoid},), pointer_from_objref(object)) : invokelatest(f, object)
    catch exception
        println(stderr, "error in running finalizer: ", repr(exception))
    finally
        task.finalizer_holds -= 1
    end
    return true
end

function finalize(@nospecialize(object))
    while run_finalizer(__finalizer_take(object))
    end
end

function run_due_finalizers()
    while current_task().finalizer_holds == 0 && run_finalizer(__finalizer_take())
    end
end

function enable_finalizers(is_on::Bool = true)
    task = current_task()
    task.finalizer_holds = max(0, task.finalizer_holds + (is_on ? -1 : 1))
    return run_due_finalizers()
end

enable_collector(is_on::Bool) = __collector_switch(is_on)::Bool
safepoint() = run_due_finalizers()

mutable struct WeakRef
    cell::Union{Memory{Any},Some{Any}} # the second for a value that never dies
    WeakRef(@nospecialize(value = nothing)) = new(weak_cell(value))
end

weak_cell(@nospecialize(value)) = something(__weak_make(value), Some(Some{Any}(value)))

function getproperty(ref::WeakRef, name::Symbol)
    name === :value || return getfield(ref, name)
    cell = getfield(ref, :cell)
    return cell isa Some ? cell.value : __weak_get(cell)
end

setproperty!(ref::WeakRef, name::Symbol, value) =
    name === :value ? (setfield!(ref, :cell, weak_cell(value)); value) : setfield!(ref, name, value)
propertynames(::WeakRef) = (:value,)
deepcopy_internal(ref::WeakRef, copies::IdDict) = WeakRef(deepcopy_internal(ref.value, copies))
show(io::IO, ref::WeakRef) = (print(io, "WeakRef("); show(io, ref.value); print(io, ")"))
==(left::WeakRef, right::WeakRef) = isequal(left.value, right.value)
==(ref::WeakRef, other) = isequal(ref.value, other)
==(other, ref::WeakRef) = isequal(other, ref.value)
==(::WeakRef, ::Missing) = missing
==(::Missing, ::WeakRef) = missing
hash(ref::WeakRef, seed::UInt) = hash(ref.value, seed)
